import { Kind, seal, Variant } from 'sealed-kinds';
import { hasType } from '../has-type';
import { Cash } from '../payments';

@Kind()
abstract class Format {
  abstract readonly type: string;
  abstract readonly extension: string;
}
@Variant(Format)
class Csv extends Format {
  readonly type = 'csv';
  readonly extension = '.csv';
}
@Variant(Format)
class Pdf extends Format {
  readonly type = 'pdf';
  readonly extension = '.pdf';
}
const Formats = seal(Format, { csv: Csv, pdf: Pdf });

@Kind()
abstract class Upload {
  abstract readonly type: string;
  readonly bytes: number = 0;
}
@Variant(Upload)
class CsvUpload extends Upload {
  readonly type = 'csv';
}
@Variant(Upload)
class PdfUpload extends Upload {
  readonly type = 'pdf';
}
const Uploads = seal(Upload, { csv: CsvUpload, pdf: PdfUpload }, { mirrors: Formats });

@Kind()
abstract class Report {}
@Variant(Report)
class Table extends Report {
  columns = 1;
}
@Variant(Report)
class Booklet extends Report {
  pages = 1;
}
const Reports = seal(Report, { csv: Table, pdf: Booklet }, { mirrors: Formats });

@Kind()
abstract class Icon {}
@Variant(Icon)
class Grid extends Icon {
  lines = 1;
}
@Variant(Icon)
class Sheet extends Icon {
  isFolded = true;
}
const Icons = seal(Icon, { csv: Grid, pdf: Sheet }, { mirrors: Formats });

declare const upload: Upload;
declare const either: CsvUpload | Pdf;

hasType<typeof Table>()(Reports.counterpart(new Csv()));
hasType<typeof Table>()(Reports.counterpart(new CsvUpload()));
hasType<typeof Table | typeof Booklet>()(Reports.counterpart(upload));
hasType<typeof Table | typeof Booklet>()(Reports.counterpart(either));
// Without a tag field, a sibling may have any tag.
hasType<typeof Grid | typeof Sheet>()(Icons.counterpart(new Table()));
hasType<typeof CsvUpload | typeof PdfUpload>()(Uploads.counterpart(new Table()));
const generic = <T extends Format>(format: T) => Uploads.counterpart(format);
hasType<typeof CsvUpload>()(generic(new Csv()));
// @ts-expect-error this tag is none of the family's
Reports.counterpart(new Cash());
// @ts-expect-error a promise of a value
Reports.counterpart(Promise.resolve(new Csv()));
// @ts-expect-error a tag in place of a value
Reports.counterpart('csv');
