import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import { type MappedKind, mappingOf } from '../../columns/index.js';
import { type Binding, StateStore, type StoreOptions } from '../../moves/index.js';
import { type Handle, type Of, tableOf } from '../../registry/index.js';
import type { ContextOf } from '../../registry/index.js';
import { type Class, DefinitionError, type Instance, isObject, isThunk, quoteName } from '../../support/index.js';
import { ManagerClient } from './client.js';
import { EntityTable, type MappedProperties } from './entity-table.js';
import { checkTypeOrm } from './peer.js';
import type { TransitionRecord } from './transition-record.js';

/** Whether a property holds the kind: one variant, or a list or a record of them. */
type HasKind<Property, S extends Handle> = [Of<S>] extends [Property]
  ? true
  : [Of<S>[]] extends [Property]
    ? true
    : [Record<string, Of<S>>] extends [Property]
      ? true
      : false;

/** The properties of `Row` that hold the kind, and the paths into its embedded entities. */
type KindProperties<Row, S extends Handle> = {
  [Key in keyof Row & string]-?:
    | (HasKind<Row[Key], S> extends true ? Key : never)
    | ([Of<S>] extends [Row[Key]]
        ? never
        : NonNullable<Row[Key]> extends infer Inner extends object
          ? `${Key}.${{ [Sub in keyof Inner & string]-?: HasKind<Inner[Sub], S> extends true ? Sub : never }[keyof Inner & string]}`
          : never);
}[keyof Row & string];

/** The options of a `KindStore`. */
interface KindStoreOptions<Context = never> extends StoreOptions<EntityManager, Context> {
  /** With a mapping, the entity in which each move is recorded. A `@KindColumn` names its own. */
  history?: () => Class<TransitionRecord>;
}

/** The value of a primary key, or an object that has its properties, such as the row. */
type RowId<Row> = string | number | bigint | Partial<Row>;

/** Values of properties. Those of an embedded entity or a relation are nested. */
type Conditions<Row> = { readonly [Key in keyof Row]?: Row[Key] | Partial<Row[Key]> | null };

/**
 * Moves the states of one entity, safely among any number of processes. They are in a `@KindColumn`, or in the ordinary
 * columns of a mapping. Name a column of an embedded entity by its path: `'billing.state'`.
 *
 * A move never reads from the query cache or a read replica. With a `@KindColumn`, it runs the entity's `@AfterLoad`
 * methods. With a mapping it does not, but a column's `transformer` applies. `within`, `as` and `where` give a plain
 * `KindStore`, without the methods of a subclass.
 *
 * @example `await new KindStore(Orders, repository, 'state').send(id, 'pay', 500)`
 */
export class KindStore<S extends Handle, Row extends ObjectLiteral> extends StateStore<
  S,
  RowId<Row>,
  KindStore<S, Row>,
  Conditions<Row>
> {
  /** The repository's data source need not be initialised yet. */
  constructor(
    kind: S,
    repository: Repository<Row>,
    property: NoInfer<KindProperties<Row, S> | MappedKind<S, (keyof Row & string) | `${keyof Row & string}.${string}`>>,
    options: KindStoreOptions<ContextOf<Instance<NoInfer<S>['kind']>>> = {},
  ) {
    checkTypeOrm();
    const { history, ...others } = options ?? {};
    const binding = new EntityBinding(kind, repository, stateLocationOf(kind, property, history));
    super(kind, binding, isObject(options) ? others : options, KindStore);
  }

  /**
   * The same store on another entity manager: give it a transaction's, and its moves join that transaction.
   *
   * Under typeorm-transactional, a store joins the running transaction without this call.
   */
  within(manager: EntityManager): KindStore<S, Row> {
    return this.boundTo((this.binding as EntityBinding).within(manager));
  }

  /** The recorded moves of a row, oldest first. */
  async history(id: RowId<Row>): Promise<TransitionRecord[]> {
    const { history, place, mapped } = (this.binding as EntityBinding).table();
    if (!history) {
      throw new DefinitionError(
        'HISTORY_MISSING',
        `${place} keeps no history. Add the history option to its ${mapped ? 'store' : '@KindColumn'}.`,
      );
    }
    const { tablePath } = (this.binding as EntityBinding).client.native.connection.getMetadata(history);
    return this.readRecordsOf(
      id,
      ({ native }, rowId) =>
        (native as EntityManager).find(history, { where: { rowId }, order: { id: 'ASC' }, cache: false }),
      tablePath.split('.').map(quoteName).join('.'),
    );
  }
}

function stateLocationOf(
  kind: Handle,
  property: unknown,
  history: KindStoreOptions['history'],
): string | MappedProperties {
  const isMapped = isObject(property);
  if (history !== undefined && !(isMapped && isThunk(history))) {
    const cure = isMapped
      ? 'needs a function that returns the entity: () => OrderMove'
      : 'is for a mapping. Give it to the @KindColumn';
    throw new DefinitionError('OPTION_INVALID', `\`history\` of KindStore ${cure}.`);
  }
  return isMapped
    ? { mapping: mappingOf(property, tableOf(kind, 'KindStore'), 'KindStore'), history }
    : String(property);
}

class EntityBinding implements Binding<EntityManager> {
  constructor(
    private readonly kind: Handle,
    private readonly repository: Pick<Repository<ObjectLiteral>, 'manager' | 'metadata' | 'target'>,
    private readonly location: string | MappedProperties,
  ) {}

  get client(): ManagerClient {
    return new ManagerClient(this.repository.manager);
  }

  table(): EntityTable {
    return EntityTable.of(this.repository.metadata, this.location, tableOf(this.kind, 'KindStore'));
  }

  within(manager: EntityManager): EntityBinding {
    return new EntityBinding(this.kind, manager.getRepository(this.repository.target), this.location);
  }
}
