import type { FC } from 'hono/jsx';
import type { ContentsEntry } from '../../src/article/contents.ts';
import { directionOf } from '../../src/article/direction.ts';

/** `file` is the document that the links lead to, if it is not the current one. */
export const ContentsList: FC<{ entries: ContentsEntry[]; file?: string }> = ({ entries, file = '' }) => (
  <ol>
    {entries.map(({ id, label, children }) => (
      <li>
        <a href={id ? `${file}#${id}` : file} dir={directionOf([{ type: 'text', value: label }], 'ltr')}>
          {label}
        </a>
        {children.length > 0 && <ContentsList entries={children} file={file} />}
      </li>
    ))}
  </ol>
);

/** For mouse users only: the table of contents serves keyboards and screen readers. The stylesheet adds its symbol. */
export const HeadingAnchor: FC<{ id: string }> = ({ id }) => (
  // biome-ignore lint/a11y: the link is deliberately empty, hidden from screen readers and out of the tab order.
  <a class="anchor" href={`#${id}`} aria-hidden="true" tabindex={-1} />
);
