// A cell's outputs. Jupyter gives each in several forms, and the first that can be shown is used.
import type { FileContext } from '../../context.ts';
import type { Block } from '../../nodes.ts';
import { Attachments } from '../html/attachments.ts';
import { htmlBlocks } from '../html/blocks.ts';
import { markdownBlocks } from '../markdown.ts';
import { NEEDS_SCRIPT, omissionBlock, SVG_PICTURE } from '../omission.ts';
import { PICTURE_MEDIA_TYPES, toPicture } from '../picture.ts';
import type { Logs } from './log.ts';
import type { Output } from './schema.ts';

/** Without its scripts, styles and pictures. */
const MAX_HTML_LENGTH = 300_000;
const SCRIPT_OR_STYLE = /<(script|style)\b.*?(?:<\/\1\s*>|$)/gis;
/** How tqdm and ipywidgets describe a progress bar. */
const PROGRESS_BAR = /Progress\(|\d%\||(?:it|B)\/s|\[\d\d:\d\d/;
/** IPython's text for something that has only a richer form. */
const OBJECT_NAME = /^<[\w.]+(?: object)?(?: at 0x[0-9a-f]+)?>$/i;

export interface NotebookContext extends FileContext {
  logs: Logs;
}

interface Form {
  type: string;
  content: string | null;
  output: Output;
}

/** Undefined passes the output on to its next form. */
type Handler = (form: Form, context: NotebookContext) => Block[] | undefined;

const omitted =
  (reason: string): Handler =>
  (_, { url }) => [omissionBlock(reason, url)];

/** Best first. */
const HANDLERS: [matches: (type: string) => boolean, handler: Handler][] = [
  [(type) => PICTURE_MEDIA_TYPES.includes(type), picture],
  [(type) => type === 'application/vnd.jupyter.widget-view+json', widget],
  // These only load a charting library.
  [(type) => /^application\/vnd\.(?:bokehjs|holoviews)_load/.test(type), () => []],
  [(type) => /^application\/vnd\.(?:plotly|vega|bokehjs|holoviews)/.test(type), omitted(NEEDS_SCRIPT)],
  [(type) => type === 'text/html', html],
  [(type) => type === 'text/markdown' || type === 'text/latex', markdown],
  [(type) => type === 'image/svg+xml', omitted(SVG_PICTURE)],
  [(type) => type === 'application/javascript', omitted(NEEDS_SCRIPT)],
  [(type) => type === 'text/plain', plainText],
];

export function outputBlocks(outputs: Output[], context: NotebookContext): Block[] {
  const parts: Block[][] = [];
  // A kernel cuts what is printed into pieces, even in the middle of a progress bar, so neighbours are joined.
  let printed = '';
  for (const [index, output] of outputs.entries()) {
    const { stream, error } = output;
    if (!stream) {
      parts.push(error ? context.logs.toBlocks(error) : displayed(output, context));
      continue;
    }
    printed += stream.text;
    const next = outputs[index + 1]?.stream;
    if (!next) {
      parts.push(context.logs.toBlocks(printed));
      printed = '';
    } else if (next.name !== stream.name && !stream.text.endsWith('\n')) {
      printed += '\n';
    }
  }
  return parts.flat();
}

function displayed(output: Output, context: NotebookContext): Block[] {
  const forms = [...output.forms].map(([type, content]) => ({ type, content, output }));
  for (const [matches, handler] of HANDLERS) {
    const form = forms.find(({ type }) => matches(type));
    const blocks = form && handler(form, context);
    if (blocks) return blocks;
  }
  return forms.length > 0 ? [omissionBlock('This output cannot be shown here.', context.url)] : [];
}

function picture({ type, content, output }: Form, context: NotebookContext): Block[] {
  const appearance = { alt: 'A picture that the code above made', width: output.widths[type]?.width ?? undefined };
  return [{ type: 'paragraph', children: [toPicture(content, appearance, context)] }];
}

/** A saved progress bar only ever shows its first state. */
function widget({ output }: Form, { url }: NotebookContext): Block[] {
  return PROGRESS_BAR.test(output.forms.get('text/plain') ?? '') ? [] : [omissionBlock(NEEDS_SCRIPT, url)];
}

function html({ content }: Form, context: NotebookContext): Block[] | undefined {
  const source = content ?? '';
  const attachments = new Attachments();
  const markup = attachments.extractFrom(source.replace(SCRIPT_OR_STYLE, ''));
  const blocks = htmlBlocks(markup.slice(0, MAX_HTML_LENGTH), { ...context, attachments });
  if (!blocks) return undefined;
  if (markup.length > MAX_HTML_LENGTH)
    return [...blocks, omissionBlock('The rest of this output is left out.', context.url)];

  // A chart is a script with an empty element to draw in. A script by itself only loads a library.
  const isChart = /<script/i.test(source) && /<div/i.test(markup) && blocks.length === 0;
  return isChart ? [omissionBlock(NEEDS_SCRIPT, context.url)] : blocks;
}

/** LaTeX comes between dollars or as an environment, as it would in a text cell. */
function markdown({ content }: Form, context: NotebookContext): Block[] | undefined {
  return markdownBlocks(content ?? '', context);
}

function plainText({ content, output }: Form, { logs }: NotebookContext): Block[] | undefined {
  const text = content ?? '';
  const standsForOtherForm = output.forms.size > 1 && OBJECT_NAME.test(text.trim());
  return standsForOtherForm ? undefined : logs.toBlocks(text);
}
