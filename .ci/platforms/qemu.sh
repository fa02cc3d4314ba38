# Set up CPython for ARM64 Linux under qemu, as $arm, with the checkout's sources on its path.
need_packages qemu-user mmdebstrap
root=$scratch/arm64
arm=$root/python
if [ ! -d "$root" ]; then
    mmdebstrap --quiet --arch=arm64 --variant=extract --include=python3.11,libstdc++6,libgomp1 \
        bookworm "$root"
    install_for "$root/packages" aarch64-manylinux_2_36 3.11 numba typer rich \
        pytest pytest-xdist hypothesis
    # It names itself as the program, so that it is sys.executable, and starts the compiler too.
    cat >"$arm" <<END
#!/bin/sh
export PYTHONHOME="$root/usr" PYTHONPATH="$checkout/src:$root/packages"
exec qemu-aarch64 -L "$root" -0 "$arm" "$root/usr/bin/python3.11" "\$@"
END
    chmod +x "$arm"
fi
