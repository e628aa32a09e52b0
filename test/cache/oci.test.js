import { createPrivateKey, sign, X509Certificate } from 'node:crypto';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { startDockerRegistry } from '../support/cache-servers.js';
import { folderWith } from '../support/folders.js';
import { succeed } from '../support/run.js';
import { serve } from '../support/server.js';
import { needTools } from '../support/tools.js';
import { installFrom, libraryStep, newKey, publishTo, specsOf } from './steps.js';

const LOGIN = Buffer.from('ci:s3cret').toString('base64');

const useDocker = (settings) => vi.stubEnv('DOCKER_CONFIG', folderWith({ 'config.json': JSON.stringify(settings) }));

beforeEach((context) => {
  needTools(context, 'docker-registry', 'openssl');
  useDocker({});
});
afterEach(() => vi.unstubAllEnvs());

async function registryWith(auth, files) {
  const registry = await startDockerRegistry(auth, files);
  onTestFinished(registry.stop);
  return { ...registry, cache: `oci:${registry.host}/acme/prebuilts` };
}

/** A registry that takes the tokens of a server of ours. That lets anyone pull, and lets `ci` push. */
async function registryWithTokens() {
  const cwd = folderWith();
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=tokens -keyout key.pem -out cert.pem';
  await succeed('openssl', request.split(' '), { cwd });
  const [key, certificate] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(cwd, name)));

  const { url, requests } = await serve(async (request, response) => {
    const query = new URLSearchParams(request.method === 'POST' ? await text(request) : request.url.split('?')[1]);
    const { authorization } = request.headers;
    if (authorization && authorization !== `Basic ${LOGIN}`) return response.writeHead(401).end();
    const mayPush = authorization || query.get('refresh_token') === 'refresh';
    const [type, name, asked] = query.get('scope').split(':');
    const now = Math.floor(Date.now() / 1000);
    const access = [{ type, name, actions: asked.split(',').filter((action) => mayPush || action === 'pull') }];
    const claims = { iss: 'tokens', aud: query.get('service'), nbf: now - 900, exp: now + 300, access };
    const head = { alg: 'RS256', x5c: [new X509Certificate(certificate).raw.toString('base64')] };
    const body = [head, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
    const token = `${body}.${sign('sha256', Buffer.from(body), createPrivateKey(key)).toString('base64url')}`;
    response.end(JSON.stringify(request.method === 'POST' ? { access_token: token } : { token }));
  });
  const auth = { token: { realm: url, service: 'prebuilts', issuer: 'tokens', rootcertbundle: 'cert.pem' } };
  return { ...(await registryWith(auth, { 'cert.pem': certificate })), requests };
}

test('a registry gives the tree that was published, misses quietly, and explains a miss', async () => {
  const { cache } = await registryWith();
  expect(await installFrom([cache], [libraryStep('libc++', 'ours')])).toMatchObject({ texts: ['ours'], warnings: [] });
  const key = newKey();
  const built = await installFrom([], [libraryStep('libc++', 'theirs')]);
  expect(await publishTo(cache, libraryStep('libc++', 'theirs'), { key })).toBe(true);
  expect(await publishTo(cache, libraryStep('libc++', 'again'), { key })).toBe(false);
  const fetched = await installFrom([{ location: cache, keys: [key.publicKey] }], [libraryStep('libc++', 'ours')]);
  expect(fetched).toMatchObject({ texts: ['theirs'], tree: built.tree, warnings: [] });
  const newer = libraryStep('libc++', '', { inputs: ['version 2'] });
  const { details } = await installFrom([cache], [newer], { noBuild: true }).catch((error) => error);
  expect(details.join('\n')).toContain('`version 1` is now `version 2`');
});

test('a token is got with the login for pushing and without one for pulling, once for all requests', async () => {
  const { cache, host, requests } = await registryWithTokens();
  await expect(publishTo(cache, libraryStep('z', 'theirs'))).rejects.toMatchObject({
    hint: 'check your `docker login`',
  });
  useDocker({ auths: { [`https://${host}/v2/`]: { auth: LOGIN } } });
  for (const name of ['a', 'b']) expect(await publishTo(cache, libraryStep(name, 'theirs'))).toBe(true);
  useDocker({ auths: { 'other.example.com': { auth: LOGIN } } });
  requests.length = 0;
  const { texts } = await installFrom([cache], [libraryStep('a', 'ours'), libraryStep('b', 'ours')]);
  expect(texts).toEqual(['theirs', 'theirs']);
  expect(requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

test("a credential helper's password and its identity token both serve", async () => {
  const { cache, host } = await registryWithTokens();
  for (const [name, Username, Secret] of [
    ['a', 'ci', 's3cret'],
    ['b', '<token>', 'refresh'],
  ]) {
    const script = `#!/bin/sh\n[ "$1 $(cat)" = 'get ${host}' ] && echo '${JSON.stringify({ Username, Secret })}'\n`;
    const folder = folderWith({ 'docker-credential-own': script });
    chmodSync(join(folder, 'docker-credential-own'), 0o755);
    vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
    useDocker({ credsStore: 'absent', credHelpers: { [host]: 'own' } });
    expect(await publishTo(cache, libraryStep(name, 'theirs'))).toBe(true);
  }
});

test('a registry that asks for a password gets it, and a wrong one is a warning that does not show it', async () => {
  const hash = await succeed('perl', ['-e', 'print crypt("s3cret", q($2a$05$abcdefghijklmnopqrstuu))']);
  const { cache, host } = await registryWith({ htpasswd: { realm: 'r', path: 'users' } }, { users: `ci:${hash}\n` });
  useDocker({ auths: { [host]: { auth: LOGIN } } });
  await publishTo(cache, libraryStep('z', 'theirs'));
  expect((await installFrom([cache], [libraryStep('z', 'ours')])).texts).toEqual(['theirs']);
  useDocker({ auths: { [host]: { username: 'ci', password: 'mistaken' } } });
  expect(await installFrom([cache], [libraryStep('z', 'ours')])).toMatchObject({
    texts: ['ours'],
    warnings: [`the cache ${cache} failed: HTTP 401 Unauthorized; check your \`docker login\``],
  });
});

test.for(['oci:', 'oci:host', 'oci:host/Name', 'oci:host/name:tag', 'oci:me:secret@host/name', 'oci:host/../x'])(
  '%s is refused',
  (location) => expect(() => specsOf([location])).toThrow('an OCI cache is a host and a repository'),
);
