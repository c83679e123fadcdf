import { setTimeout as sleep } from 'node:timers/promises';
import { loadWhile, newPost, request, startMedium, startOffprint } from './servers.js';

/** None is a refusal, after which Offprint would stop sending requests and cache nothing. */
const FAULTS = [
  (response) => response.writeHead(500).end(),
  (response) => response.destroy(),
  (response) => response.writeHead(200, { 'content-type': 'application/json' }).end('{"data":{"po'),
  (response) => response.writeHead(200, { 'content-type': 'image/png' }).write('\x89PNG, and then a stall', 'latin1'),
];

/** New posts, images and faults without a break, with the memory in use at each sixth of the way. */
export async function soak(seconds) {
  const medium = await startMedium();
  let requestCount = 0;
  medium.fault = (response) => {
    requestCount += 1;
    const fault = requestCount % 25 === 0 && FAULTS[(requestCount / 25) % FAULTS.length];
    if (fault) fault(response);
    return fault;
  };
  const offprint = await startOffprint(medium, { UPSTREAM_TIMEOUT_SECONDS: 0.5 });
  let visitCount = 0;
  const visit = async () => {
    await request(offprint, newPost());
    // A stalled image is aborted, as it should be.
    await request(offprint, `/_/image/700/${visitCount++}.png`).catch(() => {});
  };

  // The load never pauses. If it did, the stalled requests would time out in a row and open the circuit breaker.
  let isRunning = true;
  const visits = loadWhile(() => isRunning, visit);
  const began = performance.now();
  for (let sixth = 1; sixth <= 6; sixth += 1) {
    await sleep((seconds * 1000) / 6);
    const { rssMb, peakMb } = await offprint.usage();
    const elapsed = Math.round((performance.now() - began) / 1000);
    console.log(
      `Soak, ${elapsed} s, ${requestCount} upstream requests: ${rssMb.toFixed(0)} MB in use, peak ${peakMb.toFixed(0)} MB`,
    );
  }
  isRunning = false;
  await visits;
  offprint.stop();
}
