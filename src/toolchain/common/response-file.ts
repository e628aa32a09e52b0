import { shellQuote } from '../../base/text/shell.ts';

const SPLIT = String.raw`{
  for (i = 1; i <= length($0); i++) {
    c = substr($0, i, 1)
    if (c == "\\") word = word substr($0, ++i, 1)
    else if (quote != "") { if (c == quote) quote = ""; else word = word c }
    else if (c == "\"" || c == "\047") quote = c
    else if (c == " " || c == "\t" || c == "\r") { print word; word = "" }
    else word = word c
  }
  print word; word = ""
}`;

/** A command that prints each word of a response file on a line. The compiler writes one when a command is long. */
export const SPLIT_WORDS = `awk ${shellQuote(SPLIT)}`;

/** A command that makes a response file of such lines. */
export const JOIN_WORDS = String.raw`sed 's/[^[:alnum:]_./=-]/\\&/g'`;

/** Shell after which a list is lines. So a script starts no process to handle one, and paths may hold spaces. */
export const LISTS_ARE_LINES = `set -f
IFS='
'`;
