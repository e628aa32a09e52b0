import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Serves `files`, from path to bytes or to a handler, on loopback until the test ends. `asked` lists the requests. */
export async function serveFiles(files) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const answer = files[request.url];
    if (typeof answer === 'function') answer(request, response);
    else response.writeHead(answer === undefined ? 404 : 200).end(answer);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, asked };
}
