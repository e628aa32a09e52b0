import { isWithin, parseRelations, type Relation } from './relation.ts';
import { compareDebianVersions } from './version.ts';

/** One paragraph of a `Packages` file. Fields are read when they are asked for: an index has some 60,000 of these. */
export class DebianPackage {
  readonly name: string;
  private readonly text: string;
  private readonly parsed = new Map<string, Relation[][]>();

  constructor(text: string) {
    this.text = text;
    this.name = this.field('Package');
  }

  get version(): string {
    return this.field('Version');
  }

  /** The name of the source package that it is built from. */
  get source(): string {
    return this.field('Source').split(' ')[0] || this.name;
  }

  /** The version of that source package. */
  get sourceVersion(): string {
    return /\((\S+)\)/.exec(this.field('Source'))?.[1] ?? this.version;
  }

  get depends(): Relation[][] {
    return [...this.relations('Pre-Depends'), ...this.relations('Depends')];
  }

  /** The first line of a field. Relations, in an archive's index, have only one. */
  field(name: string): string {
    const start = this.text.startsWith(`${name}:`) ? 0 : this.text.indexOf(`\n${name}:`) + 1 || -1;
    if (start < 0) return '';
    const end = this.text.indexOf('\n', start);
    return this.text.slice(start + name.length + 1, end < 0 ? undefined : end).trim();
  }

  /** The lines of a field that goes on below its name. */
  lines(name: string): string[] {
    const rest = this.text.split(`\n${name}:`)[1] ?? '';
    return rest.split(/\n(?! )/, 1).flatMap((field) => field.split('\n ').slice(1));
  }

  relations(name: string): Relation[][] {
    const relations = this.parsed.get(name) ?? parseRelations(this.field(name));
    this.parsed.set(name, relations);
    return relations;
  }

  /** Whether it is what a relation names, or provides it. A bound is met only by a `Provides` that has a version. */
  satisfies({ name, bound }: Relation): boolean {
    if (name === this.name && isWithin(this.version, bound)) return true;
    return this.relations('Provides').some(
      ([given]) =>
        given?.name === name && (!bound || (given.bound !== undefined && isWithin(given.bound.version, bound))),
    );
  }
}

export function parsePackages(text: string): DebianPackage[] {
  const paragraphs = text.split('\n\n').map((paragraph) => new DebianPackage(paragraph.trimStart()));
  return paragraphs.filter(({ name }) => name !== '');
}

/** The packages of one suite and architecture. */
export class PackageIndex {
  readonly packages: readonly DebianPackage[];
  private readonly byName = new Map<string, DebianPackage[]>();
  private readonly byProvided = new Map<string, DebianPackage[]>();
  private readonly bySource = new Map<string, DebianPackage[]>();

  constructor(text: string) {
    this.packages = parsePackages(text);
    for (const each of this.packages) {
      file(this.byName, each.name, each);
      file(this.bySource, each.source, each);
      if (each.field('Provides') === '') continue;
      for (const { name } of each.relations('Provides').flat()) file(this.byProvided, name, each);
    }
  }

  /** What can satisfy a relation, best first: the package itself, newest first, then those that provide it. */
  candidates(relation: Relation): DebianPackage[] {
    const real = this.byName.get(relation.name)?.toSorted((a, b) => compareDebianVersions(b.version, a.version));
    const providers = this.byProvided.get(relation.name)?.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    return [...new Set([...(real ?? []), ...(providers ?? [])])].filter((each) => each.satisfies(relation));
  }

  /** The packages that are built from the same source as this one. */
  siblings({ source }: DebianPackage): readonly DebianPackage[] {
    return this.bySource.get(source) ?? [];
  }
}

function file(table: Map<string, DebianPackage[]>, key: string, item: DebianPackage): void {
  const items = table.get(key);
  if (items) items.push(item);
  else table.set(key, [item]);
}
