// GitHub's names for languages, where highlight.js has another name, or uses the same name for something else.

const BY_GRAMMAR: Record<string, string[]> = {
  bash: ['shell', 'fish', 'tcsh'],
  c: ['opencl'],
  cpp: ['cuda', 'metal', 'hip'],
  django: ['html+django', 'liquid', 'nunjucks'],
  dos: ['batchfile'],
  erb: ['html+erb'],
  fortran: ['fortran free form'],
  ini: ['editorconfig', 'git config', 'desktop'],
  java: ['apex'],
  json: ['json with comments', 'json5', 'jupyter notebook', 'oasv2-json', 'oasv3-json'],
  kotlin: ['gradle kotlin dsl'],
  lisp: ['common lisp', 'emacs lisp'],
  markdown: ['mdx', 'rmarkdown'],
  mathematica: ['wolfram language'],
  objectivec: ['objective-c', 'objective-c++'],
  pgsql: ['plpgsql'],
  php: ['hack', 'html+php', 'blade'],
  properties: ['dotenv', 'java properties'],
  protobuf: ['protocol buffer'],
  python: ['cython', 'starlark', 'ipython2', 'ipython3', 'python3'],
  'python-repl': ['python console'],
  scheme: ['racket'],
  scss: ['sass'],
  shell: ['shellsession'],
  sql: ['hiveql', 'plsql', 'sqlpl', 'tsql'],
  vbnet: ['vba', 'visual basic', 'visual basic .net', 'visual basic 6.0'],
  verilog: ['systemverilog'],
  vim: ['vim script'],
  wasm: ['webassembly'],
  x86asm: ['assembly', 'unix assembly'],
  xml: ['vue', 'svelte', 'astro', 'xslt', 'maven pom', 'xml property list', 'java server pages', 'html+razor'],
  yaml: ['oasv2-yaml', 'oasv3-yaml'],
};
const GRAMMARS = new Map(
  Object.entries(BY_GRAMMAR).flatMap(([grammar, names]) => names.map((name) => [name, grammar] as const)),
);

/** highlight.js takes these names and extensions for a language that they seldom mean on GitHub. */
const AMBIGUOUS = new Set(['m', 'v', 'ps', 'cls']);

/** The highlighter's name for a language that GitHub, a code fence or a file's extension names. */
export function grammarOf(name: string): string | undefined {
  const lowerCase = name.toLowerCase();
  return AMBIGUOUS.has(lowerCase) ? undefined : (GRAMMARS.get(lowerCase) ?? lowerCase);
}
