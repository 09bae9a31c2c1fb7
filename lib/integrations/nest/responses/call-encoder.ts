import type { ExecutionContext } from '@nestjs/common';
import { isObject } from '../../../support/index.js';
import { encodeVariantsIn } from './encode-variants.js';
import { errorForFilters } from './error-bodies.js';
import { declaredResponseKinds } from './kind-response.js';
import { type BodyEncoder, encodeAsRoute, recordBarePayload } from './sending.js';
import { encodeForSerializer } from './standard-serializer.js';
import { outputOptionsOf, partRecorderFor } from './stock-serializer.js';
import { encodeWithChunks } from './streams.js';
import { isSmallPlainData } from './variant-search.js';

/** Encodes what one call of a handler returns, sends or throws. */
export class CallEncoder {
  private hasResult = false;

  /** @param response - That of an HTTP call. It encodes what it is given from now on. */
  constructor(
    private readonly context: ExecutionContext,
    private readonly response?: object,
  ) {
    encodeAsRoute(response, this.encode);
  }

  readonly encode: BodyEncoder = (body, way = 'returned') => {
    const { context, hasResult } = this;
    const given = way === 'returned' ? encodeForSerializer(body, context) : body;
    // `@KindResponse` does not describe an error's body, and it has been applied to a returned result already.
    const isDescribed = way === 'returned' || (way === 'sent' && !hasResult);
    const expected = isDescribed ? declaredResponseKinds(context.getHandler()) : [];
    if (!isObject(given) || (expected.length === 0 && isSmallPlainData(given))) return given;
    return encodeVariantsIn(given, {
      options: outputOptionsOf(context),
      expected,
      isSent: way !== 'returned',
      onEncoded: partRecorderFor(context),
    });
  };

  /** The body for what an HTTP handler has returned. */
  bodyFor(result: unknown): unknown {
    if (result === this.response) return result;
    this.hasResult = result !== undefined;
    const body = encodeWithChunks(result, this.encode);
    recordBarePayload(this.response, result, body);
    return body;
  }

  /** What an HTTP handler has thrown, as its filters are to see it. */
  errorFor(error: unknown): unknown {
    return errorForFilters(error, this.response, this.encode);
  }
}
