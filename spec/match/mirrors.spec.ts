import { expectFault } from '../support/errors';
import { declareKind } from '../support/kinds';

function declareMirror(mirrors?: object) {
  const { classes, seal } = declareKind({ csv: {}, pdf: {} });
  return { classes, handle: seal(mirrors && { mirrors }) };
}

const formats = declareMirror();
const [uploads, reports] = [declareMirror(formats.handle), declareMirror(formats.handle)];

it('leads between two kinds that mirror a third, whichever was sealed first', () => {
  expect(reports.handle.counterpart(new uploads.classes.pdf())).toBe(reports.classes.pdf);
  expect(uploads.handle.counterpart(new reports.classes.csv())).toBe(uploads.classes.csv);
});

it('follows a chain of mirrors', () => {
  const icons = declareMirror(reports.handle);
  expect(icons.handle.counterpart(new formats.classes.csv())).toBe(icons.classes.csv);
  expect(uploads.handle.counterpart(new icons.classes.pdf())).toBe(uploads.classes.pdf);
});

it('refuses a value whose kind has the same tags by chance', () => {
  const stranger = declareMirror(declareMirror().handle);
  expectFault(() => reports.handle.counterpart(new stranger.classes.csv()), 'VALUE_NOT_A_VARIANT');
});
