// Guesses the language of code that names none. A wrong colour is worse than none, so where in doubt it guesses nothing.
import { SIGNATURES } from './signatures.ts';

const SAMPLE_LENGTH = 2000;

const JSON_START = /^(?:\[\s*)?\{\s*"[^"\n]+"\s*:/;
/** In JSON a key has quotes, and there are neither calls nor Python's constants. */
const NOT_JSON = /^\s*\w+\s*[:=(]|:\s*(?:True|False|None)\b/m;
/** With `={` it is JSX. */
const MARKUP = /^<[a-z][\w-]*[\s>](?!.*=\{).*(?:<\/[\w:.-]+|\/)>$/s;
const SHELL_PROMPT = /^\$ \S/;
const SHEBANG = /^#!\S*(?:\/| )(?:ba|z)?sh\b/;

/** Lines of a traceback, a compiler's error, a log or a tree of files. They quote code, and are none. */
const OUTPUT_LINES = [
  /^Traceback \(most recent|^File ".*", line \d|^at [\w$.<>]+ ?\(.*:\d+(?::\d+)?\)$|^goroutine \d+ \[/,
  /^(?:Uncaught |Caused by: |Exception in thread )|^[\w.]*(?:Error|Exception): [A-Za-z'"]/,
  /^(?:error|warning)(?:\[\w+\]| TS\d+)?: [a-z`]+ |^\S+\.\w+:\d+(?::\d+)?: /,
  /^\[?(?:\d{4}[-/]\d\d[-/]\d\d[T ])?\d\d:\d\d:\d\d|^\[?(?:INFO|WARN|WARNING|ERROR|DEBUG)[\]: ]/,
  /[├└]─/,
];

const COMMANDS = new Set(
  `adb apt apt-get aws az brew cargo cd chmod chown composer conda cp curl dnf docker docker-compose dotnet ffmpeg gcloud
  git gradle grep gsutil helm kubectl ls minikube mkdir mv mvn nano ng npm npx nvm openssl pip pip3 pipx pnpm podman
  poetry rails rm rustup scp ssh ssh-keygen sudo systemctl tar terraform unzip vim virtualenv wget yarn yum`.split(
    /\s+/,
  ),
);
/** After a command's name, these show that it is a variable, or a word in a sentence. */
const NOT_AN_ARGUMENT = /^(?:[=:<>+*]|(?:is|and|to)$)/;
/** Commands that are also English words or other languages' keywords count only with their usual arguments. */
const COMMAND_LINES = [
  /^go (?:get|run|build|test|mod|install)\b/,
  /^(?:flutter|gem|bundle|pod|ollama|streamlit|uv) (?:create|run|pub|build|install|exec|add|init|pull)\b/,
  /^(?:python3?|node|php|java|bash) (?:--?\w|artisan |\S+\.[a-z]+)/,
  /^export [A-Z_][A-Z_\d]*=/,
  /^(?:cat|echo) .* (?:\||>>?) \S/,
  /^(?:source|cat|touch) \S*[./]\w/,
  /^echo ["'$].*[^;]$/,
  /^\.\/[\w-]+(?:\.sh\b| -)/,
];

/** An assignment, a call, or a line that opens or closes a block. */
const STATEMENT = /^[\w$.[\]'", ]*[\w\]] ?[-+*/:]?= ?[^=\s]|^(?:\w+ )?\.?[\w$.[\]'"]+\(|[{;]$|^[})\]]+[,;]?$|^return\b/;
/** `NAME=value` is more often a line of a `.env` file than an assignment. */
const SETTING = /^[A-Z][A-Z\d_]*=/;
const COMMENT = /^(?:#|\/\/)/;

interface Guess {
  language?: string;
  /** It counts towards the post's main language. */
  votes?: boolean;
}

const PLAIN: Guess = {};

/** Takes all the blocks of one post, since a fragment is most likely in the language of the others. */
export function guessCodeLanguages(blocks: string[]): (string | undefined)[] {
  const samples = blocks.map((block) => block.slice(0, SAMPLE_LENGTH).trim());
  const guesses = samples.map(guessAlone);
  const mainLanguage = mainLanguageOf(samples, guesses);
  return samples.map((sample, index) => {
    const guess = guesses[index];
    if (guess) return guess.language;
    return looksLikeStatements(sample) ? mainLanguage : undefined;
  });
}

/** Undefined if the block by itself does not tell. */
function guessAlone(sample: string): Guess | undefined {
  if (JSON_START.test(sample) && !NOT_JSON.test(sample)) return { language: 'json' };
  if (MARKUP.test(sample)) return { language: 'xml' };
  if (SHELL_PROMPT.test(sample)) return { language: 'shell' };

  const lines = linesOf(sample);
  if (hasLine(lines, OUTPUT_LINES)) return PLAIN;
  const firstLine = lines.find((line) => !COMMENT.test(line)) ?? '';
  if (SHEBANG.test(sample) || isCommand(firstLine)) return { language: 'bash' };

  const signature = SIGNATURES.find((each) => hasLine(lines, each.lines));
  return signature && { language: signature.language, votes: !signature.isData };
}

function isCommand(line: string): boolean {
  const [name = '', argument = ''] = line.split(' ', 2);
  return (COMMANDS.has(name) && !NOT_AN_ARGUMENT.test(argument)) || hasLine([line], COMMAND_LINES);
}

/** The programming language that has the most code. */
function mainLanguageOf(samples: string[], guesses: (Guess | undefined)[]): string | undefined {
  const lengths = new Map<string | undefined, number>();
  for (const [index, guess] of guesses.entries()) {
    if (guess?.votes) lengths.set(guess.language, (lengths.get(guess.language) ?? 0) + (samples[index]?.length ?? 0));
  }
  return [...lengths].sort(([, one], [, other]) => other - one)[0]?.[0];
}

function looksLikeStatements(sample: string): boolean {
  const lines = linesOf(sample).filter((line) => !COMMENT.test(line));
  const statements = lines.filter((line) => STATEMENT.test(line) && !SETTING.test(line));
  return statements.length > 0 && statements.length >= lines.length / 2;
}

function linesOf(sample: string): string[] {
  return sample
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

function hasLine(lines: string[], patterns: RegExp[]): boolean {
  return patterns.some((pattern) => lines.some((line) => pattern.test(line)));
}
