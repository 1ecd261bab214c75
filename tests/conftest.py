import signal


def pytest_sessionstart():
    # A shell starts background jobs with Ctrl-C ignored, and the tests' own processes would inherit that.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
