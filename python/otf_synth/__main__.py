"""The `otf-synth` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command line, which takes the process over."""
    # Python would only note the signal, for when the command has ended.
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if __name__ == "__main__":
        return _native.main([sys.executable, "-m", "otf_synth"], ["otf-synth", *sys.argv[1:]])
    return _native.main([sys.argv[0]], sys.argv)


if __name__ == "__main__":
    sys.exit(main())
