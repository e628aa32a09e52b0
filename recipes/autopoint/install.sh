# Fills out/ with autopoint, which finds its data from its own place and needs no tar or xz.
set -e
data=out/share/gettext
mkdir -p out/bin $data/files $data/releases out/share/aclocal

# The archive has the files of every release of gettext, and most are alike. Each is kept once, under its hash.
perl -MArchive::Tar -MDigest::SHA=sha1_hex -e '
  my ($archive, $data) = @ARGV;
  my $next = Archive::Tar->iter($archive) or die "cannot read $archive";
  while (my $entry = $next->()) {
    next if $entry->is_dir;
    $entry->is_file or die "not a file: ", $entry->full_path;
    my ($release, $path) = $entry->full_path =~ m{gettext-([^/]+)/(.+)} or die;
    my $hash = sha1_hex($entry->get_content);
    open my $file, ">", "$data/files/$hash" or die $!;
    print $file $entry->get_content;
    chmod $entry->mode & 0100 ? 0755 : 0644, $file;
    open my $list, ">>", "$data/releases/$release" or die $!;
    print $list "$hash $path\n";
  }' gettext-tools/misc/archive.dir.tar $data

cat >unpack <<'END'
  listed)
    while read -r hash path; do
      mkdir -p "$(dirname "$work_dir/archive/$path")"
      cp "$gettext_datadir/files/$hash" "$work_dir/archive/$path"
      chmod u+w "$work_dir/archive/$path"
    done <"$gettext_datadir/releases/$ver" || func_fatal_error "infrastructure files for version $ver not found"
    ;;
END
sed -e '/^case "@ARCHIVE_FORMAT@" in/r unpack' -e 's|@ARCHIVE_FORMAT@|listed|; s|@RELOCATABLE@|no|; s|@PATH_SEPARATOR@|:|' \
  -e "s|@PACKAGE@|gettext-tools|; s|@VERSION@|$1|; s|@ARCHIVE_VERSION@|$1|" \
  -e 's|@prefix@|$(cd "${0%/*}/.." \&\& pwd)|; s|@data[a-z]*dir@|$prefix/share|' gettext-tools/misc/autopoint.in >out/bin/autopoint
cp aclocal-path out/bin/aclocal-path-gettext

for name in host-cpu-c-abi iconv intlmacosx lib-ld lib-link lib-prefix; do cp gettext-runtime/gnulib-m4/$name.m4 out/share/aclocal; done
for name in build-to-host gettext nls po progtest; do cp gettext-runtime/m4/$name.m4 out/share/aclocal; done
