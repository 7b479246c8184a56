# Gives the headings of a page the anchors that they have on a forge, in the form that Doxygen
# knows, and makes its links point to those. A link to a source file keeps only its text.

function page_of(path) {
  sub(/.*\//, "", path)
  sub(/\.md$/, "", path)
  return "page-" path
}

/^ *```/ { code = !code }
code || /^ *```/ { print; next }

/^#+ / {
  if (FILENAME ~ /README/ && /^# /) { print; next }
  slug = tolower($0)
  sub(/^#+ /, "", slug)
  gsub(/[^a-z0-9 _-]/, "", slug)
  gsub(/ /, "-", slug)
  gsub(/`/, "")
  print $0 " {#" page_of(FILENAME) (/^# / ? "" : "-" slug) "}"
  next
}

{
  rest = $0
  line = ""
  while (match(rest, /\[[^][]*\]\([^)]*\)/)) {
    link = substr(rest, RSTART, RLENGTH)
    line = line substr(rest, 1, RSTART - 1)
    rest = substr(rest, RSTART + RLENGTH)
    split(substr(link, 2, length(link) - 2), parts, /\]\(/)
    split(parts[2], target, "#")
    if (parts[2] ~ /^https:|\.png$/) {
      line = line link
    } else if (target[1] == "" || (target[1] ~ /\.md$/ && target[1] !~ /README/)) {
      gsub(/`/, "", parts[1])
      line = line "[" parts[1] "](#" page_of(target[1] == "" ? FILENAME : target[1]) \
        (target[2] == "" ? "" : "-" target[2]) ")"
    } else {
      line = line parts[1]
    }
  }
  print line rest
}
