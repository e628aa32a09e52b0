# Plays the vendor: turns the sources beside this script into a folder of headers and libraries.
set -e
sdk=sdk/armv7hf
mkdir -p $sdk/include/acme $sdk/lib
cp maker/meter.hpp $sdk/include/acme/
echo 'Proprietary. For use with Acme boards.' > $sdk/LICENSE
$CXX -O2 -fPIC -c maker/meter.cpp -o $sdk/meter.o
$AR rcs $sdk/lib/libmeter.a $sdk/meter.o
rm $sdk/meter.o
