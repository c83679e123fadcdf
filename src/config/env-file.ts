import { readFileSync, statSync } from 'node:fs';
import { parse } from 'dotenv';
import leven from 'leven';
import { codeOf } from '../base/error-code.ts';
import { decodeSavedText } from '../base/saved-text.ts';
import { UsageError } from '../base/usage-error.ts';
import { type Config, configFrom, isSetting, SETTING_NAMES } from './settings.ts';

/** The settings of the environment, and under them those of `.env`. */
export function loadConfig(): Config {
  const file = readEnvFile();
  for (const warning of warningsAbout(file)) process.stderr.write(`offprint: warning: .env, ${warning}\n`);
  return configFrom(process.env, parse(file));
}

function readEnvFile(): string {
  try {
    return statSync('.env', { throwIfNoEntry: false })?.isFile() ? decodeSavedText(readFileSync('.env')) : '';
  } catch (error) {
    throw new UsageError(`Cannot read .env (${codeOf(error)}).`);
  }
}

/** What dotenv would drop without a word. No value is quoted: it may be a secret. */
export function warningsAbout(file: string): string[] {
  const longValues = Object.values(parse(file)).filter((value) => value.includes('\n'));
  return file.split('\n').flatMap((text, index) => {
    const line = text.trim();
    const isInValue = longValues.some((value) => value.includes(line.replace(/^\w+ *= *["'`]|["'`]$/g, '')));
    const warning = line && !line.startsWith('#') && !isInValue && warningAbout(line);
    return warning ? `line ${index + 1}: ${warning}` : [];
  });
}

function warningAbout(line: string): string | undefined {
  const [name, value = ''] = Object.entries(parse(line))[0] ?? [];
  if (!name) {
    const meant = SETTING_NAMES.find((each) => line.split(/\W/, 2).includes(each));
    return `this is not NAME=value, so ${meant ?? 'it'} is ignored.`;
  }
  if (!isSetting(name)) {
    const meant = nearestTo(name.toUpperCase().replace(/[.-]/g, '_'));
    return meant && `${name} is not a setting, and is ignored. Did you mean ${meant}?`;
  }
  // After a space it begins a comment, as was meant, unless the value is prose.
  const cut = name === 'OPERATOR_NOTE' ? /^[^=]*=(?!\s*["'`]).*#/ : /^[^=]*=(?!\s*["'`])(?:[^#]*[^\s#])?#/;
  return cut.test(line) && !value.includes('#')
    ? `${name} ends at its "#". Put the value in quotes to keep the rest.`
    : undefined;
}

/** A slip of a letter or two, a word left out, or our name put before it. */
function nearestTo(name: string): string | undefined {
  const words = name.replace(/^OFFPRINT_/, '').split('_');
  const bare = words.join('_');
  return SETTING_NAMES.toSorted((a, b) => leven(a, bare) - leven(b, bare)).find(
    (each) =>
      leven(each, bare) <= (each.length > 6 ? 2 : 1) ||
      (words.length > 1 && words.every((word) => each.split('_').includes(word))),
  );
}
