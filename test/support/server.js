import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback for the running test. `handle` also gets the request's number, from 0. */
export async function serve(handle) {
  const requests = [];
  const server = createServer((request, response) => {
    const { method, url, headers } = request;
    handle(request, response, requests.push({ method, url, headers, time: Date.now() }) - 1);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests, server };
}

/** Serves `files`, from path to bytes or to a handler, on loopback until the test ends. `asked` lists the requests. */
export async function serveFiles(files) {
  const asked = [];
  const { url } = await serve((request, response) => {
    asked.push(request.url);
    const answer = files[request.url];
    if (typeof answer === 'function') answer(request, response);
    else response.writeHead(answer === undefined ? 404 : 200).end(answer);
  });
  return { url, asked };
}

/** Answers with `bytes`, or the range that was asked for, and drops the connection after `cutAfter` of them. */
export function sendBytes(request, response, bytes, cutAfter = Infinity) {
  const start = Number(/^bytes=(\d+)-$/.exec(request.headers.range)?.[1] ?? 0);
  const range = start > 0 && { 'content-range': `bytes ${start}-${bytes.length - 1}/${bytes.length}` };
  response.writeHead(range ? 206 : 200, { etag: '"one"', 'content-length': bytes.length - start, ...range });
  if (start + cutAfter >= bytes.length) response.end(bytes.subarray(start));
  else response.write(bytes.subarray(start, start + cutAfter), () => setTimeout(() => response.destroy(), 20));
}
