"""Peak resident memory, in megabytes. It needs Linux, where the kernel keeps that figure for each process."""


def peak(process: int | str) -> float:
    with open(f"/proc/{process}/status") as status:
        return int(status.read().partition("VmHWM:")[2].split()[0]) / 1024


def own_peak() -> float:
    return peak("self")
