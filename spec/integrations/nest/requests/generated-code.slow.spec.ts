// A class is interpreted for its first hundred objects. Here the pipe's tests meet generated code from the first one.
jest.mock('../../../../lib/json/dto/warm-up', () => ({
  warmingUp: (interpret: unknown, generate: () => unknown) => ({ run: generate() ?? interpret }),
}));
process.env.DTO_CLASSES ??= '20';
process.env.DTO_SEED ??= '3';
require('./differential.spec');
