#!/busybox sh
# The guest's first process. It builds a root in memory around the host's read-only shares, and
# serves the host from there.
set -e
/busybox mkdir -p /bin /dev /proc /sys /guest
/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
for module in /modules/*; do
  case $module in *hid-led*) ;; *) insmod "$module" ;; esac
done

mount -t tmpfs -o mode=755 root /guest
cd /guest
mkdir -p dev proc sys run etc root var/lib
mkdir -m 1777 tmp var/tmp
for folder in bin sbin lib lib64; do ln -s "usr/$folder" "$folder"; done
echo 'root:x:0:0::/root:/bin/sh' >etc/passwd
echo 'root:x:0:' >etc/group
echo '127.0.0.1 localhost' >etc/hosts
for folder in dev proc sys; do mount -o bind "/$folder" "$folder"; done
mkdir dev/shm dev/pts
mount -t tmpfs shm dev/shm
mount -t devpts pts dev/pts
cp -r /busybox /modules /serve.pl .

count=0
while read -r path; do
  share=/shares/$count
  mkdir -p "$share/lower" "$share/upper" "$share/work" "/guest$path"
  mount -t 9p -o ro,trans=virtio,cache=loose,msize=512000 "share$count" "$share/lower"
  mount -t overlay -o "lowerdir=$share/lower,upperdir=$share/upper,workdir=$share/work" \
    overlay "/guest$path"
  count=$((count + 1))
done </shared-paths

ip link set lo up
ip link set eth0 up
ip addr add 10.0.2.15/24 dev eth0

chroot /guest /usr/bin/perl /serve.pl </dev/null
