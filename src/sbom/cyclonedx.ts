import type { Bill, Part } from './bill.ts';
import { licenseIds, splitHash } from './identifiers.ts';
import type { Stamp } from './stamp.ts';

/** No package can have this name. */
const PROJECT = ':project';

/** A CycloneDX 1.6 document. */
export function cycloneDx({ project, target, parts, dependencies }: Bill, { uuid, time, version }: Stamp): object {
  return {
    $schema: 'http://cyclonedx.org/schema/bom-1.6.schema.json',
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    serialNumber: `urn:uuid:${uuid}`,
    version: 1,
    metadata: {
      timestamp: time,
      tools: { components: [{ type: 'application', name: 'tspkg', version }] },
      component: {
        type: 'application',
        'bom-ref': PROJECT,
        name: project,
        properties: [{ name: 'tspkg:target', value: target }],
      },
    },
    components: parts.map(component),
    dependencies: [
      { ref: PROJECT, dependsOn: dependencies },
      ...parts.map(({ name, dependencies }) => ({ ref: name, dependsOn: dependencies })),
    ],
  };
}

function component({ name, version, summary, homepage, license, purl, cpe, sources, features, patches, step }: Part) {
  const hashes = ({ hash }: Part['sources'][number]) => {
    const { bits, digits } = splitHash(hash);
    return [{ alg: `SHA-${bits}`, content: digits }];
  };
  return {
    type: 'library',
    'bom-ref': name,
    name,
    version,
    description: summary,
    hashes: sources[0] && hashes(sources[0]),
    licenses:
      license === undefined
        ? undefined
        : [licenseIds(license) ? { expression: license } : { license: { name: license } }],
    cpe,
    purl,
    pedigree:
      patches.length > 0
        ? { patches: patches.map((path) => ({ type: 'unofficial', diff: { url: encodeURI(path) } })) }
        : undefined,
    externalReferences: [
      ...(homepage ? [{ type: 'website', url: homepage }] : []),
      ...sources.flatMap((source) =>
        source.url ? [{ type: 'distribution', url: source.url, hashes: hashes(source) }] : [],
      ),
    ],
    properties: [
      { name: 'tspkg:build-key', value: step.key },
      ...features.map((value) => ({ name: 'tspkg:feature', value })),
    ],
  };
}
