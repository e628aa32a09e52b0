import parseLicense from 'spdx-expression-parse';
import { z } from 'zod';

// The rules of SPDX 2.3 for the fields that tspkg writes: those of its JSON Schema, and those that only its text has.
const id = z.string().regex(/^SPDXRef-[A-Za-z0-9.-]+$/);
const none = z.enum(['NOASSERTION', 'NONE']);
// SPDX lists these, but the parser's copy of the list is older.
const NEWER = /(PCRE2|Independent-modules)-exception/;
const license = none.or(z.string().refine((text) => parseLicense(text.replace(NEWER, 'LLVM-exception'))));
const digits = (algorithm, length) =>
  z.strictObject({
    algorithm: z.literal(algorithm),
    checksumValue: z
      .string()
      .regex(/^[0-9a-f]+$/)
      .length(length),
  });
const reference = (category, type, pattern) =>
  z.strictObject({
    referenceCategory: z.literal(category),
    referenceType: z.literal(type),
    referenceLocator: z.string().regex(pattern),
  });

const spdxPackage = z.strictObject({
  SPDXID: id,
  name: z.string().min(1),
  versionInfo: z.string().optional(),
  summary: z.string().optional(),
  homepage: z.url().optional(),
  downloadLocation: none.or(z.url()),
  filesAnalyzed: z.literal(false),
  checksums: z.array(digits('SHA256', 64).or(digits('SHA512', 128))).optional(),
  licenseDeclared: license.optional(),
  licenseConcluded: license.optional(),
  copyrightText: z.string().optional(),
  comment: z.string().optional(),
  externalRefs: z
    .array(
      reference('PACKAGE-MANAGER', 'purl', /^pkg:[a-z]+\/\S+@\S+$/).or(
        reference('SECURITY', 'cpe23Type', /^cpe:2\.3:a(:(\*|([\w.-]|\\\W)+)){10}$/),
      ),
    )
    .optional(),
  primaryPackagePurpose: z.enum(['APPLICATION', 'LIBRARY']),
});

export const spdxDocument = z
  .strictObject({
    spdxVersion: z.literal('SPDX-2.3'),
    dataLicense: z.literal('CC0-1.0'),
    SPDXID: z.literal('SPDXRef-DOCUMENT'),
    name: z.string().min(1),
    documentNamespace: z.url().regex(/^[^#\s]+$/),
    creationInfo: z.strictObject({
      created: z.iso.datetime({ precision: 0 }),
      creators: z.array(z.string().regex(/^Tool: \S+-\d\S*$/)).min(1),
    }),
    packages: z.array(spdxPackage),
    hasExtractedLicensingInfos: z
      .array(
        z.strictObject({
          licenseId: z.string().regex(/^LicenseRef-[A-Za-z0-9.-]+$/),
          name: z.string(),
          extractedText: z.string().min(1),
        }),
      )
      .optional(),
    relationships: z.array(
      z.strictObject({
        spdxElementId: id,
        relationshipType: z.enum(['DESCRIBES', 'DEPENDS_ON']),
        relatedSpdxElement: id,
      }),
    ),
  })
  .superRefine(({ SPDXID, packages, relationships, hasExtractedLicensingInfos = [] }, context) => {
    const declared = [
      SPDXID,
      ...packages.map((each) => each.SPDXID),
      ...hasExtractedLicensingInfos.map((each) => each.licenseId),
    ];
    const used = [
      ...relationships.flatMap((each) => [each.spdxElementId, each.relatedSpdxElement]),
      ...packages.flatMap(({ licenseDeclared }) => licenseDeclared?.match(/LicenseRef-[\w.-]+/g) ?? []),
    ];
    if (new Set(declared).size < declared.length) context.addIssue('an identifier is declared twice');
    for (const name of used) if (!declared.includes(name)) context.addIssue(`${name} is not declared`);
    if (!relationships.some((each) => each.relationshipType === 'DESCRIBES')) context.addIssue('it describes nothing');
  });
