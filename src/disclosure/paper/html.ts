// Builds a page to print. Every value goes in as text, unless it came from `markup` itself.
import { present } from '../../collections';

export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | null | undefined | Content[];

const STYLE = `
@page { margin: 18mm; }
.paper { font: 11pt/1.45 system-ui, sans-serif; color: #000; background: #fff; max-width: 180mm; margin: 0 auto; overflow-wrap: break-word; }
h1 { font-size: 17pt; margin: 0 0 8pt; }
h2 { font-size: 13pt; margin: 16pt 0 4pt; break-after: avoid; }
h3 { font-size: 11pt; margin: 0; }
p { margin: 0 0 8pt; white-space: pre-line; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 2pt 12pt; margin: 0; }
dt { font-weight: 600; }
dd { margin: 0; white-space: pre-line; }
ul { margin: 2pt 0; padding-left: 14pt; }
li { white-space: pre-line; }
.task { border-top: 0.5pt solid #888; padding: 5pt 0; break-inside: avoid; }
.task p { margin: 0; font-size: 9.5pt; }
.task ul { font-size: 9.5pt; }
.bag { white-space: nowrap; }
.small { font-size: 9pt; }
.totals { margin: 8pt 0; overflow-x: auto; break-inside: avoid; }
table { border-collapse: collapse; width: 100%; font-size: 9pt; }
th, td { border-bottom: 0.5pt solid #888; padding: 2pt 4pt; text-align: right; vertical-align: bottom; }
th:first-child { text-align: left; padding-left: 0; }
tbody th { font-weight: 400; }
tfoot { font-weight: 600; }
.notice { border: 1pt solid #000; padding: 6pt; }
.letter { page: letter; }
.letter + .letter { break-before: page; }
@media screen { .paper { padding: 16px; } .letter + .letter { border-top: 1px dashed #888; margin-top: 24pt; padding-top: 24pt; } }
@media print { .not-printed { display: none; } }
`;

/** It stands in the margin of every printed page. */
const DRILL_STYLE = `@page { @top-center { content: "DRILL"; font: bold 14pt system-ui, sans-serif; } }`;

const PRINTED_NUMBER = /(\b\w{5} \d\d \d{6}(?: [A-Z]\w{4}(?: \w\w\b)?)?\b)/;

export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, at) => part + markupOf(values[at])).join(''));
}

/** The policy lets the saved file load nothing and run nothing. */
export function pageOfPaper(title: string, body: Content, isDrill = false): string {
  const policy = `<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">`;
  const head = `<meta charset="utf-8">${policy}<meta name="viewport" content="width=device-width"><title>${markupOf(isDrill ? `DRILL ${title}` : title)}</title><style>${STYLE}${isDrill ? DRILL_STYLE : ''}</style>`;
  return `<!doctype html>\n<html lang="en"><head>${head}</head><body><div class="paper">${markupOf(body)}</div></body></html>\n`;
}

/** Text in which no bag's number is broken over two lines. */
export function withWholeNumbers(text: string): Html {
  return markup`${text.split(PRINTED_NUMBER).map((part, at) => (at % 2 ? markup`<span class="bag">${part}</span>` : part))}`;
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  if (content === false || !present(content)) return '';
  // Control characters could drive a terminal into which the page is printed.
  return String(content)
    .replace(/[^\P{Cc}\n\t]/gu, '\ufffd')
    .replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
