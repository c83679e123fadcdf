import { start } from './instance.ts';
import { codeCell, display, notebook, plot, textCell } from './notebooks.ts';
import { film, framed, markup, picture, typed } from './posts.ts';
import { page } from './stand-in.ts';

const NOTEBOOK = notebook(
  textCell(String.raw`<details>$\boxed{\hat{x}} < \sqrt{2}$</details>`),
  textCell(String.raw`\begin{align} a &= \begin{bmatrix} 1 \\ 2 \end{bmatrix} \end{align}`),
  codeCell(plot(), display({ 'text/html': '<table><tr><td colspan=2>a<tr><td>1<td>2</table>' })),
);

/** The EPUB of a post with everything that XML, or an e-reader, finds hard. */
export async function awkwardBook() {
  const instance = await start();
  instance.medium.override.image = ({ id }) => (id === 'gone' ? page(404, '') : undefined);
  instance.medium.gists.set('1', {
    'a.md': '# x\n\n- [ ] a\n\n3. b\n\nx | y\n-|-',
    'b.txt': '\x1b[0m',
    'c.ipynb': NOTEBOOK,
  });
  const links = ['#n0', '#nowhere', '#', 'https://example.org/a|b^[c]?d={e}%zz#f#g', 'mailto:a b@example.org'];
  const id = instance.medium.add(
    [
      ...links.map((href) => ({ text: 'a\x08\uffff & <b>', markups: [markup('A', 0, 1, href)] })),
      typed('H3', 'פרק'),
      typed('H4', 'Sub'),
      picture('1*a.png', { href: 'https://example.org/' }),
      picture('gone'),
      film(),
      framed('https://gist.github.com/1'),
      'A claim [1], and another [2].',
      '[1] A note.',
      typed('ULI', '[2] A note in a list.'),
    ],
    { detectedLanguage: 'he', isPreview: true, title: 'A & B' },
  );
  return { ...instance, book: (await instance.get(`/${id}?format=epub`)).body };
}
