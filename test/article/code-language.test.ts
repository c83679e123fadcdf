import { describe, expect, it } from 'vitest';
import { guessCodeLanguages } from '../../src/article/code-language/guess.ts';
import { SIGNATURES } from '../../src/article/code-language/signatures.ts';
import { knownLanguage } from '../../src/article/highlight.ts';
import { articleOf, code, typed } from '../support/posts.ts';

const PYTHON = 'def knead(dough):\n    return dough.fold()';

it.each([
  ['json', '[{"flour": "rye", "grams": 500}]'],
  ['shell', '$ make bread\nDone.'],
  ['bash', '# Install it\nnpm install oven'],
  ['bash', '#!/usr/bin/env bash\nfor loaf in *; do bake; done'],
  ['xml', '<script type="module">\nconst oven = 1;\n</script>'],
  ['javascript', '<div className={style}>Rye</div>'],
  ['javascript', "const oven = require('oven');"],
  ['typescript', 'function bake(minutes: number) {}'],
  ['python', PYTHON],
  ['python', 'query = """\nSELECT name FROM loaves\n"""\nimport sqlite3'],
  ['php', '<?php echo $loaf;'],
  ['dockerfile', 'FROM debian:13\nRUN apt-get update'],
  ['protobuf', 'syntax = "proto3";'],
  ['go', 'loaf, err := bake()'],
  ['rust', 'fn bake(dough: &Dough) {}'],
  ['swift', 'func bake(for minutes: Int) {}'],
  ['scala', 'case class Loaf(grams: Int)'],
  ['kotlin', 'suspend fun bake() {}'],
  ['dart', "import 'package:oven/oven.dart';"],
  ['csharp', 'public int Grams { get; set; }'],
  ['java', 'public void bake(Dough dough) {'],
  ['cpp', '#include <oven.h>'],
  ['elixir', 'defmodule Oven do'],
  ['ruby', 'loaves.each do |loaf|'],
  ['r', 'loaves <- read.csv("loaves.csv")'],
  ['sql', 'SELECT * FROM loaves;'],
  ['css', '.crust {\n  color: brown;\n}'],
  ['nginx', 'location / {\n  proxy_pass http://oven;\n}'],
  ['yaml', 'services:\n  oven:\n    image: oven'],
])('%s is told from %j', (language, text) => expect(guessCodeLanguages([text])).toEqual([language]));

it('the highlighter knows every language in the table', () => {
  expect(SIGNATURES.filter(({ language }) => language && !knownLanguage(language))).toEqual([]);
});

describe("beside a post's Python", () => {
  it.each([
    ['an assignment', 'loaf = knead(dough)', 'python'],
    ['a call under a comment', '# Twice\nknead(dough)', 'python'],
    ['a number', '42', undefined],
    ['prose', 'Knead it (gently).\nThen wait.', undefined],
    ['prose that starts with a command', 'git is a tool', undefined],
    ['mostly output', 'Loaf ready\nCrust dark\nweight = 500', undefined],
    ['a traceback', '  File "oven.py", line 2\n    import flour', undefined],
    ['a log', '12:00:01 bake(rye);', undefined],
    ['settings', 'OVEN=hot', undefined],
    ['a language that cannot be highlighted', 'resource "oven" "a" {\n  heat = 9\n}', undefined],
  ])('%s', (_, text, language) => expect(guessCodeLanguages([PYTHON, text])[1]).toBe(language));
});

it('a fragment takes the programming language that has the most code', () => {
  const blocks = ['x := 1', PYTHON, `SELECT * FROM loaves WHERE ${'a AND '.repeat(50)} b`, 'bake(1)'];
  expect(guessCodeLanguages(blocks)).toEqual(['go', 'python', 'sql', 'python']);
});

it.each([
  ['with no metadata', typed('PRE', PYTHON), 'python'],
  ['whose author turned highlighting off', code(PYTHON, null, 'DISABLED'), undefined],
])("the API's block %s", (_, paragraph, lang) => expect(articleOf([paragraph]).children[0].lang).toBe(lang));

it('a string that spans the paragraphs of an old block is one colour', () => {
  const [{ parts }] = articleOf(
    ['import os', 'a = """x', 'if', 'y""" or 1'].map((line) => typed('PRE', line)),
  ).children;
  expect(parts[2].children).toMatchObject([{ scope: 'string', children: [{ value: 'if' }] }]);
  expect(parts[3].children.slice(0, 3)).toMatchObject([{ scope: 'string' }, { value: ' ' }, { scope: 'keyword' }]);
});
