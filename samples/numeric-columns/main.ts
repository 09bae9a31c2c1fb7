// Payloads pick a column's variant, and a mirror keeps the kind of its statistics in step with it.
import { Kind, seal, Variant } from 'sealed-kinds';

@Kind()
abstract class Column {
  abstract readonly type: string;
  /** Binds every payload, as a trait bound would. */
  abstract readonly value: Iterable<number>;
}

@Variant(Column, { payload: Float32Array })
class FloatColumn extends Column {
  readonly type = 'f32';
  readonly value!: Float32Array;
}

@Variant(Column, { payload: Int32Array })
class IntColumn extends Column {
  readonly type = 'i32';
  readonly value!: Int32Array;
}

@Variant(Column, { payload: Number, as: 'array' })
class ListColumn extends Column {
  readonly type = 'list';
  readonly value!: readonly number[];
}

const Columns = seal(Column, { f32: FloatColumn, i32: IntColumn, list: ListColumn });

@Kind()
abstract class Statistics {
  abstract readonly type: string;
  constructor(readonly values: readonly number[] = []) {}
  abstract summary(): string;
}

@Variant(Statistics)
class FloatStatistics extends Statistics {
  readonly type = 'f32';
  summary(): string {
    return `mean ${(this.values.reduce((sum, value) => sum + value, 0) / this.values.length).toFixed(2)}`;
  }
}

@Variant(Statistics)
class IntStatistics extends Statistics {
  readonly type = 'i32';
  distinct(): number {
    return new Set(this.values).size;
  }
  summary(): string {
    return `${this.distinct()} distinct`;
  }
}

@Variant(Statistics)
class ListStatistics extends Statistics {
  readonly type = 'list';
  summary(): string {
    return `${this.values.length} values`;
  }
}

// A new column type without its statistics fails to compile here.
const Stats = seal(
  Statistics,
  { f32: FloatStatistics, i32: IntStatistics, list: ListStatistics },
  { mirrors: Columns },
);

for (const payload of [Float32Array.of(1, 2, 4.5), Int32Array.of(7, 7, 9), [1, 2, 3, 4]]) {
  const column = Columns.from(payload);
  const Twin = Stats.counterpart(column);
  console.log(`${column.type}: ${new Twin([...column.value]).summary()}`);
}

// Where the payload's type is known, so are the column's and its twin's.
const Exact = Stats.counterpart(Columns.from(Int32Array.of(1)));
console.log(`exactly typed: ${new Exact([5, 5]).distinct()}`);
