/** A new value for one column. */
export interface Assignment {
  /** The column's name in the database. */
  readonly column: string;
  readonly text: string | null;
  /** What the text is cast to. Default: the column's own type. */
  readonly cast?: string;
  /** The value as the driver's entities have it, for its listeners. */
  readonly value: unknown;
  /** The text for a value that a listener has changed or put in its place. */
  textOf(value: unknown): string | null;
}

/** What writing a state does to its row. */
export interface RowChange {
  /** The stored form of the state, as text. Jobs and keys keep it. */
  json(): string;
  readonly assignments: readonly Assignment[];
  /** SQL for a value that the write should change, and its text before. It shows a write that a trigger skipped. */
  readonly probe: { readonly sql: string; readonly before: string | null };
}

/** The state of a row, as it was read. */
export interface OpenRow {
  readonly state: object;
  /** The stored form of that state as text, whatever has been done to the value since. */
  json(): string;
  /** Throws an `EncodeError` where the row cannot hold the next state. */
  changeTo(next: object): RowChange;
}

/** How a row holds its state: in one JSON column, or in the columns of a mapping. */
export interface RowFormat {
  /** SQL that gives all of the state as one text. The other methods take that text. */
  selection(alias?: string): string;
  /** Whether the row has no state at all. */
  isEmpty(text: string | null): boolean;
  /** @param loaded - The state, where the driver has built it itself. */
  open(text: string | null, loaded?: unknown): OpenRow;
  /** What brings the row to today's version, or `undefined` where no upgrade step has anything to do. */
  upgrade(text: string | null): RowChange | undefined;
}
