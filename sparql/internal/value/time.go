package value

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// timeForm allows a year of at most eight digits, so that the seconds since 1970 are exact in a float64.
var timeForm = regexp.MustCompile(`^(-?(?:[1-9]\d{4,7}|\d{4}))-(\d\d)-(\d\d)` +
	`(?:T([01]\d|2[0-4]):([0-5]\d):([0-5]\d)(?:\.(\d+))?)?` + `(?:Z|([+-])(0\d|1[0-4]):([0-5]\d))?$`)

// The groups of timeForm.
const (
	year = 1 + iota
	month
	day
	hour
	minute
	second
	fraction
	zoneSign
	zoneHour
	zoneMinute
)

// readTime takes a time without a zone to be in UTC.
func (v *Value) readTime(kind class, text string) {
	fields := timeForm.FindStringSubmatch(text)
	if fields == nil || (fields[hour] == "") != (kind == date) {
		return
	}
	field := func(i int) int {
		n, _ := strconv.Atoi(fields[i]) // A field that is missing is 0.
		return n
	}
	midnight := time.Date(field(year), time.Month(field(month)), field(day), 0, 0, 0, 0, time.UTC)
	seconds, digits := 3600*field(hour)+60*field(minute)+field(second), strings.TrimRight(fields[fraction], "0")
	zone := 3600*field(zoneHour) + 60*field(zoneMinute)
	if int(midnight.Month()) != field(month) || midnight.Day() != field(day) || zone > 14*3600 || field(hour) == 24 && (seconds > 24*3600 || digits != "") {
		return
	}
	if fields[zoneSign] == "-" {
		zone = -zone
	}
	v.class, v.text, v.approximate = kind, digits, float64(midnight.Unix()+int64(seconds-zone))
}
