// npm run bench [-- SOAK_SECONDS]. docs/performance.md has the method and the figures.
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { answerWith, GROWING } from './post.js';
import { ask, IMAGE, load, newPost, startMedium, startOffprint, startServer } from './rig.js';
import { soak } from './soak.js';

const ROUNDS = 5;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** The results of several runs, one after another, after one to warm up. */
async function rounds(run) {
  const results = [];
  for (let round = 0; round <= ROUNDS; round += 1) results.push(await run());
  return results.slice(1);
}

/** CPU microseconds for one request. */
async function costOf(server, count, path) {
  const before = await server.usage();
  await load(count, async () => assert.equal((await ask(server, path())).status, 200));
  return ((await server.usage()).cpuMicros - before.cpuMicros) / count;
}

async function compare(label, count, path, barePath) {
  const pairs = await rounds(async () => [await costOf(offprint, count, path), await costOf(bare, count, barePath)]);
  const [cost, ratio] = [median(pairs.map(([ours]) => ours)), median(pairs.map(([ours, least]) => ours / least))];
  console.log(`${label}: ${ratio.toFixed(2)}x bare Node (${cost.toFixed(0)} µs)`);
}

async function timeFor(paragraphs) {
  medium.answer = answerWith(paragraphs);
  const time = async () => {
    const began = performance.now();
    assert.equal((await ask(offprint, newPost())).status, 200);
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
const { body, headers } = await ask(offprint, known);
const { date, connection, 'keep-alive': keepAlive, ...held } = headers;
const bare = await startServer('bare.js', {
  MEDIUM_URL: medium.origin,
  HELD_BODY: body.toString('base64'),
  HELD_HEADERS: JSON.stringify(held),
});
console.log(`The post: ${medium.answer.length} bytes of JSON, ${body.length} bytes as a compressed page`);

await compare(
  'A post read again',
  20_000,
  () => known,
  () => '/held',
);
await compare('A new post', 2000, newPost, newPost);
console.log(`Peak memory after those posts: ${(await offprint.usage()).peakMb.toFixed(0)} MB`);
const imageCost = median(await rounds(() => costOf(offprint, 1000, () => '/_/image/700/a.png')));
console.log(`An image of ${IMAGE.length} bytes: ${imageCost.toFixed(0)} µs`);
for (const [name, shape] of Object.entries(GROWING)) {
  console.log(
    `Ten times the ${name}: ${((await timeFor(shape(10_000))) / (await timeFor(shape(1000)))).toFixed(1)}x the time`,
  );
}
offprint.stop();
bare.stop();

await soak(Number(process.argv[2] ?? 180));
process.exit();
