import { readDependencyFile, readPublicFile } from '../base/package.ts';

/** Tufte CSS under our own rules. `fontAddress` says where each file of public/fonts is to be found. */
export function stylesheet(fontAddress: (name: string, bytes: Buffer) => string): string {
  // Its own font rules name four old formats. Ours name smaller WOFF2 copies of the same faces.
  const tufte = readDependencyFile('tufte-css/tufte.min.css')
    .toString()
    .replace(/@charset[^;]*;|@font-face\{[^}]*\}/g, '');
  const ours = ['type', 'layout', 'blocks', 'site', 'print']
    .map((name) => readPublicFile(`styles/${name}.css`))
    .join('\n')
    .replace(/\/\*.*?\*\/|^ +/gms, '');
  return `${tufte}\n${ours}`.replace(/\.\.\/fonts\/([\w.-]+)/g, (_, name: string) =>
    fontAddress(name, readPublicFile(`fonts/${name}`)),
  );
}
