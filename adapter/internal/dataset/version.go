package dataset

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
)

// A Version is a point in the history of a source. Positions compare only within one epoch.
type Version struct {
	Source   string `json:"source"`
	Epoch    string `json:"epoch"`
	Position uint64 `json:"position"`
}

const localPrefix = "sidecar-"

// NewLocalHistory returns the first version of a graph whose source has none to give.
func NewLocalHistory() Version {
	return Version{Source: localPrefix + strings.ToLower(rand.Text()[:16]), Position: 1}
}

// IsLocal reports whether the version's history began with NewLocalHistory.
func (v Version) IsLocal() bool { return strings.HasPrefix(v.Source, localPrefix) }

// Token is the form in which users hold a version, also across releases.
func (v Version) Token() string {
	return url.QueryEscape(v.Source) + ":" + url.QueryEscape(v.Epoch) + ":" + strconv.FormatUint(v.Position, 10)
}

// ParseVersion is the inverse of Token.
func ParseVersion(token string) (v Version, err error) {
	source, rest, _ := strings.Cut(token, ":")
	epoch, position, _ := strings.Cut(rest, ":")
	var errs [3]error
	v.Source, errs[0] = url.QueryUnescape(source)
	v.Epoch, errs[1] = url.QueryUnescape(epoch)
	v.Position, errs[2] = strconv.ParseUint(position, 10, 64)
	if v.Source == "" || errors.Join(errs[:]...) != nil {
		return Version{}, Invalid("version", fmt.Errorf("%.200q is not one that a sidecar gave out", token))
	}
	return v, nil
}
