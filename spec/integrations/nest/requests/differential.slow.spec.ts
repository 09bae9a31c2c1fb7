// The same comparison, on many more classes.
process.env.DTO_CLASSES ??= '40';
process.env.DTO_SEED ??= '2';
require('./differential.spec');
