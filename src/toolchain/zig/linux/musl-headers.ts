import type { Workshop } from '../workshop.ts';

/** Installs musl's public headers, two of which its Makefile generates. */
export function installMuslHeaders(shop: Workshop, arch: string): void {
  const folders = { include: '', 'arch/generic/bits': 'bits/', [`arch/${arch}/bits`]: 'bits/' };
  for (const [folder, prefix] of Object.entries(folders)) {
    const headers = shop.list(`musl/${folder}`, { recursive: true }).filter((file) => file.endsWith('.h'));
    for (const header of headers) shop.copy(`musl/${folder}/${header}`, `out/include/${prefix}${header}`);
  }
  const types = shop.read(`musl/arch/${arch}/bits/alltypes.h.in`) + shop.read('musl/include/alltypes.h.in');
  shop.write('out/include/bits/alltypes.h', expandTypes(types));
  const calls = shop.read(`musl/arch/${arch}/bits/syscall.h.in`);
  const aliases = (calls.match(/^.*__NR_.*\n/gm) ?? []).map((line) => line.replace('__NR_', 'SYS_'));
  shop.write('out/include/bits/syscall.h', calls + aliases.join(''));
}

/** Each type is declared once, and only for a header that asks for it. */
function expandTypes(template: string): string {
  const once = (name: string, declaration: string) =>
    `#if defined(__NEED_${name}) && !defined(__DEFINED_${name})\n${declaration};\n#define __DEFINED_${name}\n#endif\n`;
  return template
    .replace(/^TYPEDEF (.*) (\S+);$/gm, (_, type, name) => once(name, `typedef ${type} ${name}`))
    .replace(/^(STRUCT|UNION) +(\S+) (.*);$/gm, (_, word: string, name, body) => {
      const kind = word.toLowerCase();
      return once(`${kind}_${name}`, `${kind} ${name} ${body}`);
    });
}
