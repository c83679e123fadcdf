import { readDependencyFile, readPublicFile } from './package.ts';

/** Tufte CSS followed by our own rules. `fontUrl` gives the URL to use for each file in public/fonts. */
export function stylesheet(fontUrl: (name: string, bytes: Buffer) => string, { hasMath = true } = {}): string {
  // Its own font rules name four old formats. Ours name smaller WOFF2 copies of the same faces.
  const tufte = readDependencyFile('tufte-css/tufte.min.css')
    .toString()
    .replace(/@charset[^;]*;|@font-face\{[^}]*\}/g, '');
  const ours = ['fonts', 'type', 'layout', 'contents', 'blocks', 'gists', ...(hasMath ? ['math'] : []), 'site', 'print']
    .map((name) => readPublicFile(`styles/${name}.css`))
    .join('\n')
    .replace(/\/\*.*?\*\/|^ +/gms, '');
  return `${tufte}\n${ours}`.replace(/\.\.\/fonts\/([\w.-]+)/g, (_, name: string) =>
    fontUrl(name, readPublicFile(`fonts/${name}`)),
  );
}
