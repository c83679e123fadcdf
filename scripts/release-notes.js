// Prints the changelog's entry for a tag such as v1.4.0. It fails if the tag is not this version's, or has no entry.
import { readFileSync } from 'node:fs';

const tag = process.argv[2];
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = readFileSync('CHANGELOG.md', 'utf8').split(/^## /m);
const entry = entries.find((each) => each.startsWith(`${version}\n`));
if (tag !== `v${version}`) throw new Error(`The tag is ${tag}, but package.json has version ${version}.`);
if (!entry) throw new Error(`CHANGELOG.md has no entry for ${version}.`);

// A release's page does not resolve links against the repository's root.
const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository } = process.env;
const root = server && repository ? `${server}/${repository}/blob/${tag}/` : '';
console.log(entry.slice(version.length).trim().replaceAll('](docs/', `](${root}docs/`));
