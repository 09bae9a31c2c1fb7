import { KindError } from '../support/index.js';
import { isUnderPolicy } from './catalog.js';
import type { SqlClient } from './client.js';
import type { MoveData } from './jobs.js';
import { visitIdOf } from './move-ids.js';
import type { RowAccess, VisibleRow } from './row-access.js';
import type { RowMoves } from './row-moves.js';
import { Rows } from './rows.js';
import { type StateTable } from './state-table.js';

/** Checks whether a row is still in a move's visit. Throws where row-level security may hide the answer. */
export class VisitCheck {
  /** @param isSameVariant - Whether a row's state is the variant that the move reached. */
  constructor(
    private readonly access: RowAccess,
    private readonly move: MoveData,
    private readonly isSameVariant: (state: object) => boolean,
  ) {}

  /** Whether a row that was looked for is in this visit. */
  async isCurrent(client: SqlClient, row: VisibleRow | undefined): Promise<boolean> {
    if (!row) return this.checkIsGone(client).then(() => false);
    const { rows, text, moves } = row;
    if (rows.format.isEmpty(text)) return false;
    if (moves && !(await this.isLatest(client, moves))) return false;
    // A direct write leaves no record, so variants are compared too. Not tags, which an upgrade may have changed.
    return this.isSameVariant(rows.format.open(text).state);
  }

  /** Whether the row is soft-deleted, and would be in this visit if it were restored. */
  async isSuspended(client: SqlClient): Promise<boolean> {
    const row = await this.deletedRow(client);
    return row !== undefined && this.isCurrent(client, row);
  }

  private async deletedRow(client: SqlClient): Promise<VisibleRow | undefined> {
    const { access, move } = this;
    return access.table.liveRows === undefined ? undefined : access.find(client, move.key, 'onlyDeleted');
  }

  private async checkIsGone(client: SqlClient): Promise<void> {
    const { access, move } = this;
    if (!(await (await Rows.of(access.table, client)).mayHide(client)) || (await this.deletedRow(client))) return;
    const moves = await access.movesOf(client, move.rowId);
    if (await this.isLatest(client, moves)) throw rowHidden(access.table, 'row');
  }

  private async isLatest(client: SqlClient, moves: RowMoves): Promise<boolean> {
    const latest = await moves.latest();
    if (latest) return visitIdOf(latest.id) === visitIdOf(this.move.id);
    if (await isUnderPolicy(client, moves.table)) throw rowHidden(this.access.table, 'moves');
    return false;
  }
}

/** The error for a job that cannot tell a hidden row from a deleted one. */
function rowHidden({ table }: StateTable, what: 'row' | 'moves'): KindError {
  const hidden = what === 'row' ? `this row of ${table}` : `the moves of this row of ${table} in sealed_kinds_moves`;
  return new KindError(
    'ROW_HIDDEN',
    `Row-level security may be hiding ${hidden}, so the job is kept. Set the tenant in the store's \`prepare\` option, from the context that as({ context }) gave the move. If the row was deleted, delete its moves too, or discard the job.`,
  );
}
