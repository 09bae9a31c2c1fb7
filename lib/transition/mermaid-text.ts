// Words that Mermaid's state grammar reads as its own, in any case.
const KEYWORD = /^(state(diagram)?|note|class(def)?|style|scale|hide|click|href|default|as|end|acc\w*|root\w*)$/i;

/** Whether a name can stand in a diagram as it is. None that begins with an underscore can. */
export function isPlain(name: string): boolean {
  return (
    /^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$/.test(name) &&
    !KEYWORD.test(name) &&
    !/direction$/i.test(name) &&
    !(name in Object.prototype)
  );
}

/** Writes as an entity code whatever Mermaid could read as syntax, HTML or Markdown. */
export function label(text: string): string {
  if (text === '') return '#8203;';
  // Mermaid finds `direction TB` anywhere, even across a line break, so that word loses its last letter too.
  return text.replace(
    /[^\p{L}\p{N}._-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=directio)n/giu,
    (character) => `#${character.codePointAt(0)};`,
  );
}
