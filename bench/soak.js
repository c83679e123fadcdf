import { load, newPost, request, startMedium, startOffprint } from './servers.js';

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
  const visit = async () => {
    await request(offprint, newPost());
    // A stalled image is aborted, as it should be.
    await request(offprint, `/_/image/700/${requestCount}.png`).catch(() => {});
  };

  const began = performance.now();
  for (let sixth = 1; sixth <= 6; sixth += 1) {
    while (performance.now() - began < (seconds * 1000 * sixth) / 6) await load(1000, visit);
    const { rssMb, peakMb } = await offprint.usage();
    const elapsed = Math.round((performance.now() - began) / 1000);
    console.log(
      `Soak, ${elapsed} s, ${requestCount} upstream requests: ${rssMb.toFixed(0)} MB in use, peak ${peakMb.toFixed(0)} MB`,
    );
  }
  offprint.stop();
}
