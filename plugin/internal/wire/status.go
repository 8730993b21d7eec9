package wire

import (
	"cmp"
	"reflect"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

var phases = map[adapter.Phase]lcrv1.Phase{
	adapter.Loading:  lcrv1.Phase_PHASE_LOADING,
	adapter.Indexing: lcrv1.Phase_PHASE_INDEXING,
	adapter.Ready:    lcrv1.Phase_PHASE_READY,
	adapter.Failed:   lcrv1.Phase_PHASE_FAILED,
}

// ErrorText shortens an error's text and makes it valid UTF-8. The text may quote any bytes
// from a file or a request, but protobuf takes only UTF-8, and Java's gRPC accepts only
// 8 KiB of trailers, in which an escaped byte takes three.
func ErrorText(text string) string {
	const kept = 1000
	if len(text) > 2*kept {
		text = text[:kept] + " ... " + text[len(text)-kept:]
	}
	return strings.ToValidUTF8(text, "?")
}

// copyFields copies each number, string, boolean or list of strings to the field of the same
// name in another struct. So a new field of the status needs no code here. Both are pointers.
func copyFields(to, from any) {
	isInteger := func(v reflect.Value) bool { return v.CanInt() || v.CanUint() }
	for field, value := range reflect.ValueOf(from).Elem().Fields() {
		target := reflect.ValueOf(to).Elem().FieldByName(field.Name)
		if target.CanSet() && (target.Kind() == value.Kind() || isInteger(target) && isInteger(value)) && value.CanConvert(target.Type()) {
			target.Set(value.Convert(target.Type()))
		}
	}
}

// EncodeStatus lists as many views as fit in a chunk.
func EncodeStatus(status adapter.Status) *lcrv1.StatusResponse {
	for _, text := range []*string{&status.Error, &status.SyncError, &status.ReloadError, &status.SourceChanged, &status.StateError, &status.Stage, &status.Snapshot} {
		*text = ErrorText(*text)
	}
	message := &lcrv1.StatusResponse{Phase: phases[status.Phase], VersionToken: status.Version, Answered: new(lcrv1.Tiers)}
	copyFields(message, &status)
	copyFields(message.Answered, &status.Answered)
	if version := status.Journal; version != (adapter.Version{}) {
		message.Version = &lcrv1.Version{Source: version.Source, Epoch: version.Epoch, Position: version.Position}
	}
	bytes := 0
	for _, view := range status.Views {
		encoded := new(lcrv1.View)
		copyFields(encoded, &view)
		bytes += proto.Size(encoded) + fieldOverhead
		if bytes > ChunkBytes {
			break
		}
		message.Views = append(message.Views, encoded)
	}
	return message
}

// DecodeStatus leaves Phase empty if it is one that a later release added.
func DecodeStatus(message *lcrv1.StatusResponse) adapter.Status {
	status := adapter.Status{Journal: DecodeVersion(message.GetVersion()), Version: message.GetVersionToken()}
	copyFields(&status, message)
	copyFields(&status.Answered, cmp.Or(message.GetAnswered(), new(lcrv1.Tiers)))
	for phase, encoded := range phases {
		if encoded == message.GetPhase() {
			status.Phase = phase
		}
	}
	for _, encoded := range message.GetViews() {
		var view adapter.View
		copyFields(&view, encoded)
		status.Views = append(status.Views, view)
	}
	return status
}
