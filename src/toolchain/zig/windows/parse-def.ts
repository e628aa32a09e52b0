export interface DllExport {
  /** What programs call it, with an x86 calling convention's suffix (`Sleep@4`). */
  readonly name: string;
  /** What the DLL calls it, where that differs. */
  readonly exportedAs?: string;
  /** Set where the DLL exports it by number. */
  readonly ordinal?: number;
  readonly isData: boolean;
}

export interface Dll {
  readonly file: string;
  readonly exports: readonly DllExport[];
}

/** Reads one of MinGW's module definition files, already preprocessed. A fragment with no LIBRARY gives undefined. */
export function parseDef(text: string): Dll | undefined {
  let file: string | undefined;
  const exports: DllExport[] = [];
  for (const line of text.split('\n')) {
    const [first, ...rest] = line.split(';', 1)[0]?.match(/==|[^\s="]+/g) ?? [];
    if (first === 'LIBRARY') file = rest[0];
    else if (first !== undefined && first !== 'EXPORTS' && !rest.includes('PRIVATE'))
      exports.push(toExport(first, rest));
  }
  return file === undefined ? undefined : { file: file.includes('.') ? file : `${file}.dll`, exports };
}

function toExport(name: string, words: readonly string[]): DllExport {
  const ordinal = words.find((word) => /^@\d+$/.test(word));
  return {
    name,
    exportedAs: words.includes('==') ? words[words.indexOf('==') + 1] : undefined,
    // MinGW's lists call an export that has no name ord_N, and leave out NONAME.
    ordinal: ordinal && (words.includes('NONAME') || name.startsWith('ord_')) ? Number(ordinal.slice(1)) : undefined,
    isData: words.includes('DATA'),
  };
}
