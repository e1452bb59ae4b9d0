//go:build !amd64

// An assembly file, even an empty one, lets Go's tools accept this package's bodiless functions
// on other hosts.
