# Prints the entries of a terminfo source that have one of the `wanted` names, and those that they use.
/^#/ { next }
/^[^ \t]/ {
  total++
  count = split($0, names, /[|,]/)
  for (at = 1; at <= count; at++) if (!(names[at] in entry)) entry[names[at]] = total
}
{ text[total] = text[total] $0 "\n" }

END {
  last = split(wanted, queue, " ")
  for (at = 1; at <= last; at++) {
    if (!(queue[at] in entry) || entry[queue[at]] in kept) continue
    kept[entry[queue[at]]] = 1
    for (rest = text[entry[queue[at]]]; match(rest, /use=[^,]+/); rest = substr(rest, RSTART + RLENGTH))
      queue[++last] = substr(rest, RSTART + 4, RLENGTH - 4)
  }
  for (at = 1; at <= total; at++) if (at in kept) printf "%s", text[at]
}
