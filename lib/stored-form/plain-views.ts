import { EncodeAbort } from '../codec-runtime/index.js';
import { type Data, isData } from '../support/index.js';
import { MARKS } from './format.js';
import { StepData } from './step-data.js';

/** Stored objects as plain data. An object's view has those of all objects inside it, so each is opened only once. */
export class PlainViews extends StepData {
  private readonly views = new Map<object, unknown>();

  constructor() {
    super(MARKS);
  }

  /** The view of an object, or the object itself where something in it is malformed: that is reported in its turn. */
  of(stored: Data): Data {
    try {
      return this.open(stored) as Data;
    } catch (error) {
      if (error instanceof EncodeAbort) return stored;
      throw error;
    }
  }

  override open(stored: unknown): unknown {
    if (!isData(stored)) return super.open(stored);
    let view = this.views.get(stored);
    if (view instanceof EncodeAbort) throw view;
    try {
      view ??= super.open(stored);
    } catch (error) {
      if (error instanceof EncodeAbort) this.views.set(stored, error);
      throw error;
    }
    this.views.set(stored, view);
    return view;
  }
}
