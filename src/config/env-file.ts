import { readFileSync, statSync } from 'node:fs';
import { parse } from 'dotenv';
import leven from 'leven';
import { errorCode } from '../util/error-code.ts';
import { decodeTextFile } from '../util/text-file.ts';
import { UsageError } from '../util/usage-error.ts';
import { type Config, isSetting, parseConfig, SETTING_NAMES } from './settings.ts';

/** Reads the environment and `.env`. The environment wins. */
export function loadConfig(): Config {
  const file = readEnvFile();
  for (const warning of envFileWarnings(file)) process.stderr.write(`offprint: warning: .env, ${warning}\n`);
  return parseConfig(process.env, parse(file));
}

function readEnvFile(): string {
  try {
    return statSync('.env', { throwIfNoEntry: false })?.isFile() ? decodeTextFile(readFileSync('.env')) : '';
  } catch (error) {
    throw new UsageError(`Cannot read .env (${errorCode(error)}).`);
  }
}

/** Warns of what dotenv would silently ignore. No warning quotes a value, which may be a secret. */
export function envFileWarnings(file: string): string[] {
  const multilineValues = Object.values(parse(file)).filter((value) => value.includes('\n'));
  const warnings: string[] = [];
  for (const [index, line] of file.split('\n').entries()) {
    const isBlankOrComment = /^\s*(?:#|$)/.test(line);
    if (isBlankOrComment || multilineValues.some((value) => isLineOfValue(line, value))) continue;
    const warning = lineWarning(line.trim());
    if (warning) warnings.push(`line ${index + 1}: ${warning}`);
  }
  return warnings;
}

/** A quoted value's first line also holds its name and the opening quote, and its last line the closing one. */
function isLineOfValue(line: string, value: string): boolean {
  return value.includes(line.trim().replace(/^\w+ *= *["'`]|["'`]$/g, ''));
}

function lineWarning(line: string): string | undefined {
  const [name, value = ''] = Object.entries(parse(line))[0] ?? [];
  if (!name) {
    const meant = SETTING_NAMES.find((each) => line.split(/\W/, 2).includes(each));
    return `this is not NAME=value, so ${meant ?? 'it'} is ignored.`;
  }
  if (!isSetting(name)) {
    const meant = closestSetting(name.toUpperCase().replace(/[.-]/g, '_'));
    return meant && `${name} is not a setting, and is ignored. Did you mean ${meant}?`;
  }
  // A `#` after a space is meant as a comment, except in OPERATOR_NOTE, which is prose.
  const cut = name === 'OPERATOR_NOTE' ? /^[^=]*=(?!\s*["'`]).*#/ : /^[^=]*=(?!\s*["'`])(?:[^#]*[^\s#])?#/;
  return cut.test(line) && !value.includes('#')
    ? `${name} ends at its "#". Put the value in quotes to keep the rest.`
    : undefined;
}

/** Allows for a typo of one or two characters, a missing word, or an OFFPRINT_ prefix. */
function closestSetting(name: string): string | undefined {
  const words = name.replace(/^OFFPRINT_/, '').split('_');
  const bare = words.join('_');
  return SETTING_NAMES.toSorted((a, b) => leven(a, bare) - leven(b, bare)).find(
    (each) =>
      leven(each, bare) <= (each.length > 6 ? 2 : 1) ||
      (words.length > 1 && words.every((word) => each.split('_').includes(word))),
  );
}
