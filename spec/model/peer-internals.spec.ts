import { Expose } from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage';
import { TransformOperationExecutor } from 'class-transformer/cjs/TransformOperationExecutor';
import { getMetadataStorage, IsString } from 'class-validator';
import { codec, Holds } from 'sealed-kinds';
import { KindPipe } from 'sealed-kinds/nest';
import { expectFault } from '../support/errors';

/** Runs something while a peer's object lacks a member. */
function without(owner: object, key: string, run: () => void): void {
  const own = Object.getOwnPropertyDescriptor(owner, key);
  Object.defineProperty(owner, key, { value: undefined, configurable: true });
  try {
    run();
  } finally {
    if (own) Object.defineProperty(owner, key, own);
    else Reflect.deleteProperty(owner, key);
  }
}

function newDto() {
  class Dto {
    @Expose() @IsString() name!: string;
  }
  return Dto;
}

const lacks = (run: () => unknown, peer: string, part: string) =>
  expectFault(run, 'PEER_UNSUPPORTED', `needs ${peer} >=`, 'but 0.', `lacks ${part}`);

it.each(['addValidationMetadata', 'groupByPropertyName'])('refuses @Holds where %s cannot be patched', (method) => {
  class Dto {}
  without(getMetadataStorage(), method, () =>
    lacks(() => (Holds(() => String) as any)(Dto.prototype, 'it'), 'class-validator', `MetadataStorage.${method}`),
  );
});

it.each([
  ['class-validator', 'validationMetadatas', getMetadataStorage()],
  ['class-validator', 'getTargetValidatorConstraints', getMetadataStorage()],
  ['class-transformer', '_excludeMetadatas', defaultMetadataStorage],
  ['class-transformer', 'getExcludedProperties', defaultMetadataStorage],
])('refuses to read a class where the store of %s lacks %s', (peer, key, store) => {
  const Dto = newDto();
  without(store, key, () => lacks(() => codec(Dto).decode({ name: 'a' }), peer, `MetadataStorage.${key}`));
});

it("leaves a DTO to the stock pipe, and says why, where class-transformer's executor lacks a method", () => {
  without(TransformOperationExecutor.prototype, 'getKeys', () => {
    const [uncompiled] = new KindPipe({ compile: true }).uncompiled(newDto());
    expect(uncompiled!.reason).toMatch(/class-transformer .* lacks TransformOperationExecutor.getKeys/);
  });
});
