"""The public functions that compute, in a file for each subject. Each validates its arguments and makes a `Request`."""
