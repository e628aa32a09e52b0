# A registry for prebuilts. Paths start at this file, which `npm run registry` copies into its data folder.
storage: ./storage

auth:
  htpasswd:
    file: ./htpasswd
    # Nobody signs themselves up: add users to the file, with `htpasswd -B`.
    max_users: -1

# No uplink, so it never asks another registry and nobody else can answer for a name.
uplinks: {}

packages:
  "@*/tspkg-*":
    # $all lets anyone fetch.
    access: $authenticated
    publish: publisher
    unpublish: publisher

# An upload is one JSON document, a third larger than the prebuilt. The largest is a whole GCC.
max_body_size: 500mb

web:
  enable: false

log: { type: stderr, format: pretty, level: warn }
