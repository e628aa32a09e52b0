import { generateKeyPairSync } from 'node:crypto';
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { PLAIN_TEXT } from '../../src/base/text/decode.ts';
import { Caches } from '../../src/cache/caches.ts';
import { openCache } from '../../src/cache/open-cache.ts';
import { publishStep } from '../../src/cache/publish-step.ts';
import { publicKeyOf } from '../../src/cache/signature.ts';
import { projectCaches } from '../../src/project/caches.ts';
import { parseManifest } from '../../src/project/manifest.ts';
import { Runner } from '../../src/step/runner.ts';
import { defineStep } from '../../src/step/step.ts';
import { withSession } from '../../src/store/session.ts';
import { folderWith, writeFiles } from '../support/folders.js';

/** A step that writes `text`, which is no part of its key: the text tells where a tree was built. */
export function libraryStep(name, text, { inputs = ['version 1'], needs = [] } = {}) {
  return defineStep({
    name,
    title: name,
    target: 'x86_64-linux-gnu.2.17',
    kind: 'build',
    inputs,
    needs,
    async run({ out }) {
      writeFiles(out, { 'lib/text': text, 'bin/tool': '#!/bin/sh\n', [`share/${'long-é-'.repeat(30)}`]: '' });
      chmodSync(join(out, 'bin/tool'), 0o755);
      symlinkSync('text', join(out, 'lib/alias'));
      mkdirSync(join(out, 'empty'));
    },
  });
}

export function newKey() {
  const { privateKey } = generateKeyPairSync('ed25519');
  return { privateKey, publicKey: publicKeyOf(privateKey) };
}

export function specsOf(caches, first) {
  return projectCaches(parseManifest(folderWith(), stringify({ caches }), PLAIN_TEXT), first);
}

/** Builds a step in a new store and publishes it. Gives whether anything was uploaded. */
export function publishTo(cache, step, { key, home = folderWith() } = {}) {
  return withSession({ home }, async (session) => {
    const [spec] = specsOf([cache]);
    const destination = { spec, key: key?.privateKey, cache: await openCache(session, spec, 'write') };
    return publishStep(new Runner(session), destination, step);
  });
}

/** Makes steps present in a new store, with these caches in the manifest. */
export async function installFrom(caches, steps, { home = folderWith(), noBuild, offline } = {}) {
  const warnings = [];
  const report = ({ type, message }) => type === 'warning' && warnings.push(message);
  return withSession({ home, report, offline }, async (session) => {
    const runner = new Runner(session, { prebuilts: new Caches(session, specsOf(caches)), noBuild });
    await runner.needAll(steps);
    const texts = steps.map(({ key }) => readFileSync(join(session.store.linkPath(key), 'lib/alias'), 'utf8'));
    return { texts, warnings, home, tree: (await runner.result(steps[0])).tree };
  });
}

/** The one prebuilt of a folder cache whose name begins with `name`. */
export function prebuiltIn(folder, name = '') {
  return join(
    folder,
    readdirSync(folder).find((file) => file.startsWith(name) && file.endsWith('.tgz')),
  );
}
