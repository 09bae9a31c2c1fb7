import { Exclude, Expose, Type } from 'class-transformer';
import { ArrayMinSize, IsDate, IsInt, IsOptional, IsString, Min, ValidateNested } from 'class-validator';
import { type DecodeResult, Kind, type KindOptions, OneOf, type Ref, seal, Variant } from 'sealed-kinds';

/** The issues of a result as `path:code`, and none where it is valid. */
export function faults(result: DecodeResult<unknown>): string[] {
  return result.ok ? [] : result.issues.map(({ path, code }) => `${path.join('.')}:${code}`);
}

/** Seals a kind whose only variant, `it`, extends this class. */
export function kindOf<T extends object>(base: new () => T, options?: KindOptions) {
  @Kind(options)
  abstract class Thing extends (base as new () => object) {}
  @Variant(Thing)
  class It extends Thing {}
  const Things = seal(Thing, { it: It });
  const tagged = (fields: object) => ({ type: 'it', ...fields });
  return {
    Things,
    make: (fields: object = {}) => Object.assign(new It(), fields) as It & T,
    decode: (fields: object, per?: object) => Things.decode(tagged(fields), per) as It & T,
    check: (fields: object, per?: object) => faults(Things.safeDecode(tagged(fields), per)),
  };
}

export class Stroke {
  @IsInt() @Min(1) width = 1;
  @IsOptional() @IsString() colour?: string;
}

/** A fresh recursive kind with nested classes, dates, a `create`, an alias and every form of `@OneOf`. */
export function defineShapes(options?: KindOptions) {
  @Kind(options)
  abstract class Shape {
    abstract readonly type: string;
  }

  @Variant(Shape, { aliases: ['round'], description: 'A disc' })
  class Circle extends Shape {
    readonly type = 'circle';
    @IsInt() @Min(0) radius!: number;
    @IsOptional() @ValidateNested() @Type(() => Stroke) stroke?: Stroke;
  }

  @Variant(Shape, { create: ({ text }) => new Label(text) })
  class Label extends Shape {
    readonly type = 'label';
    @IsString() readonly text: string;
    @IsOptional() @IsDate() @Type(() => Date) @Expose({ name: 'written_at' }) writtenAt?: Date;
    @Exclude() secret?: string;
    constructor(text: string) {
      super();
      this.text = text;
    }
  }

  @Variant(Shape)
  class Group extends Shape {
    readonly type = 'group';
    @OneOf(() => Shape, { as: 'array' }) @ArrayMinSize(1) members!: Shape[];
    @OneOf(() => Shape, { as: 'record', optional: true }) named?: Record<string, Shape>;
    @OneOf(() => Shape, { as: 'map', optional: true }) layers?: Map<string, Shape>;
    @OneOf(() => Shape, { nullable: true, optional: true }) mask?: Ref<Shape> | null;
  }

  @Variant(Shape)
  class Blank extends Shape {
    readonly type = 'blank';
  }

  const Shapes = seal(Shape, { circle: Circle, label: Label, group: Group, blank: Blank });
  const circle = (radius: number) => Object.assign(new Circle(), { radius });
  const group = (members: Shape[], rest: Partial<Group> = {}) => Object.assign(new Group(), { members }, rest);
  return { Shape, Circle, Label, Group, Blank, Shapes, circle, group };
}

/** Makes `new Function` fail as it does under `--disallow-code-generation-from-strings`. Returns the undoing. */
export function forbidCodeGeneration(): () => void {
  const original = globalThis.Function;
  globalThis.Function = new Proxy(original, {
    construct() {
      throw new EvalError('Code generation from strings disallowed for this context');
    },
  });
  return () => void (globalThis.Function = original);
}
