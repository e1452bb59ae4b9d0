package rules

import (
	"strings"

	"turnstile/labs"
)

// everything allows all of a package's names. It is for packages that only compute.
const everything = "*"

const priorities = "MaxThreads Priority Lowest Normal Highest"

// allowed lists, for each folder, the packages that its files may import and the names that they
// may use from each: functions, types, constants, methods and fields alike. None of them prints,
// ends a program with status 0, or reaches memory by its address.
var allowed = map[string]map[string]string{
	labs.Ring0Folder: {
		"turnstile/arch/amd64": "Word Load Store TestAndSet Swap CompareAndSwap FetchAndAdd " +
			"Fence Pause DisableInterrupts EnableInterrupts InterruptsOn",
		"turnstile/sched": "Current Block Wakeup Yield Misuse Unwritten SetPriority " +
			"Thread ID BasePriority Inherited Inherit " +
			"Queue Empty Push PushFront Pop PopHighest HighestPriority " + priorities,
		"turnstile/abi": priorities,
		"math/bits":     everything,
	},
	labs.Ring3Folder: {
		"turnstile/userprog/sys": "NewSemaphore Semaphore Wait Signal Value " +
			"NewMutex Mutex Lock Unlock NewCond Cond Broadcast Yield Unwritten",
		"cmp":            everything,
		"container/list": everything,
		"math":           everything,
		"math/bits":      everything,
		"slices":         everything,
	},
}

// allowedIn lists the packages that the files in a lab's folder may import, with the names that
// they may use from each. A nil list allows every name.
func allowedIn(folder string) map[string][]string {
	packages := map[string][]string{}
	for path, names := range allowed[folder] {
		if packages[path] = nil; names != everything {
			packages[path] = strings.Fields(names)
		}
	}
	return packages
}
