#!/bin/sh
# deb.sh TREE VERSION: packs an installation under TREE/usr into a Debian package beside TREE.
set -eu
tree=$1
version=$2
architecture=$(dpkg --print-architecture)
libc=$(dpkg-query -W -f '${source:Upstream-Version}' "libc6:$architecture")

gzip -9n "$tree/usr/share/man/man1/mmpde.1"
strip --strip-debug "$tree/usr/lib/libmmpde.a"
mkdir "$tree/DEBIAN"
cat >"$tree/DEBIAN/control" <<CONTROL
Package: mmpde
Version: $version
Architecture: $architecture
Maintainer: The mmpde project <mmpde@localhost>
Installed-Size: $(du -sk "$tree/usr" | cut -f1)
Depends: libc6 (>= $libc), gcc | c-compiler, libc6-dev, gnuplot-nox | gnuplot
Suggests: libsundials-dev, libsuitesparse-dev, libjansson-dev, pkgconf
Section: science
Priority: optional
Description: compiler and solver for PDEs that blow up, pinch off or form fronts
 mmpde compiles a short statement of a partial differential equation, solves it
 on a moving mesh, and reports the time, place and rates of its singularity.
 The suggested packages are needed only to embed the solver in a C program.
CONTROL
(cd "$tree" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
chmod -R u=rwX,go=rX,g-s "$tree"
package="$(dirname "$tree")/mmpde_${version}_$architecture.deb"
dpkg-deb --root-owner-group -Zgzip --build "$tree" "$package" >/dev/null
echo "Built $package"
