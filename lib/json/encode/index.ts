// From instances to plain data or JSON text, without what is hidden.

export { encodeField, encodeWithConfig } from './encode.js';
export { innerClasses } from './handle.js';
export { hidesFieldsWithin, nestedClassesOf } from './nested-classes.js';
export { jsonWithoutHidden, onlyDeclared, withoutHidden } from './redact.js';
export { fieldAt, shapeIn } from './write-field.js';
export { type EncodeConfig, encodeConfigOf } from './encode-config.js';
