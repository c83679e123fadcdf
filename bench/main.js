// npm run bench [-- SOAK_SECONDS]. docs/performance.md has the method and the figures.
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { recordVisit, startBareNode, startNginx } from './baselines.js';
import { GROWING, responseWith } from './post.js';
import { load, newPost, request, scratch, startMedium, startOffprint } from './servers.js';
import { soak } from './soak.js';

const ROUNDS = 5;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** The results of several runs, one after another, after one to warm up. */
async function rounds(run) {
  const results = [];
  for (let round = 0; round <= ROUNDS; round += 1) results.push(await run());
  return results.slice(1);
}

/** CPU microseconds for one turn, which fetches each of `paths()`. */
async function costOf(server, turns, paths) {
  const before = await server.usage();
  await load(turns, async () => {
    for (const path of paths()) assert.equal((await request(server, path)).status, 200);
  });
  return ((await server.usage()).cpuMicros - before.cpuMicros) / turns;
}

/** The servers take turns, and each is compared with bare Node in the same round. */
async function compare(label, turns, paths, servers) {
  const results = await rounds(async () => {
    const costs = [];
    for (const server of [bare, ...Object.values(servers)]) costs.push(server && (await costOf(server, turns, paths)));
    return costs;
  });
  for (const [index, [name, server]] of Object.entries(servers).entries()) {
    const [cost, ratio] = [(costs) => costs[index + 1], (costs) => costs[index + 1] / costs[0]].map((of) =>
      median(results.map(of)),
    );
    console.log(
      `${label}, ${name}: ${server ? `${ratio.toFixed(2)}x bare Node (${cost.toFixed(0)} µs)` : 'not installed'}`,
    );
  }
}

async function timeFor(paragraphs) {
  medium.postJson = responseWith(paragraphs);
  const time = async () => {
    const began = performance.now();
    assert.equal((await request(offprint, newPost())).status, 200);
    return performance.now() - began;
  };
  return median(await rounds(time));
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
const medium = await startMedium();
const starts = await rounds(async () => {
  const server = await startOffprint(medium);
  const { rssMb } = await server.usage();
  server.stop();
  return [server.startMs, rssMb];
});
console.log(
  `Start-up: ${median(starts.map(([ms]) => ms)).toFixed(0)} ms, ${median(starts.map(([, mb]) => mb)).toFixed(0)} MB`,
);

const offprint = await startOffprint(medium);
const known = newPost();
const files = await recordVisit(offprint, known);
const bare = await startBareNode(medium, files);
// With no room in memory, the post and each image come from the folder, and the page is rendered every time.
const fromDisk = await startOffprint(medium, { CACHE_MAX_MB: 0, CACHE_DIR: join(scratch, 'cache') });
console.log(`A visit: ${files.map(({ bytes }) => Math.round(bytes / 1000)).join(' + ')} kB`);

const servers = { 'from memory': offprint, 'from disk': fromDisk, nginx: await startNginx(files) };
await compare('A visit', 1000, () => files.map(({ path }) => path), servers);
await compare('The page alone', 20_000, () => [known], { 'from memory': offprint });
await compare('A new post', 2000, () => [newPost()], { 'from Medium': offprint });
console.log(`Peak memory after those posts: ${(await offprint.usage()).peakMb.toFixed(0)} MB`);
for (const [name, shape] of Object.entries(GROWING)) {
  console.log(
    `Ten times the ${name}: ${((await timeFor(shape(10_000))) / (await timeFor(shape(1000)))).toFixed(1)}x the time`,
  );
}
for (const server of [offprint, fromDisk, bare]) server.stop();

await soak(Number(process.argv[2] ?? 180));
process.exit();
