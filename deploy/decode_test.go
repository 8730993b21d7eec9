package deploy

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	core "k8s.io/api/core/v1"
	policy "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer/json"
	"k8s.io/apimachinery/pkg/util/yaml"
)

// decode refuses what an API server with strict field validation does.
func decode(text string) (objects []runtime.Object, err error) {
	scheme := runtime.NewScheme()
	if err := errors.Join(apps.AddToScheme(scheme), autoscaling.AddToScheme(scheme), core.AddToScheme(scheme), policy.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	decoder := json.NewSerializerWithOptions(json.DefaultMetaFactory, scheme, scheme, json.SerializerOptions{Yaml: true, Strict: true})
	for documents := yaml.NewYAMLReader(bufio.NewReader(strings.NewReader(text))); ; {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			return objects, nil
		} else if err != nil {
			return nil, err
		}
		object, _, err := decoder.Decode(document, nil, nil)
		if err != nil {
			return nil, err
		}
		objects = append(objects, object)
	}
}

// all returns the manifests' objects of one kind, of which there must be some.
func all[T runtime.Object](t *testing.T) (found []T) {
	t.Helper()
	files, _ := filepath.Glob("kubernetes/*.yaml") // The pattern is well formed.
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		objects, err := decode(string(text))
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		for _, object := range objects {
			if wanted, ok := object.(T); ok {
				found = append(found, wanted)
			}
		}
	}
	if len(found) == 0 {
		t.Fatalf("the manifests have no %T", *new(T))
	}
	return found
}

func TestDecodingIsStrict(t *testing.T) {
	const service = "apiVersion: v1\nkind: Service\nspec:\n  clusterIP: None\n  ports: [{port: 1}]\n"
	if _, err := decode(service); err != nil {
		t.Fatal(err)
	}
	for _, slip := range [][2]string{
		{"clusterIP", "clusterIp"},
		{"port: 1", "port: one"},
		{"port: 1", "port: 1, port: 2"},
		{"v1", "apps/v1"},
	} {
		if _, err := decode(strings.Replace(service, slip[0], slip[1], 1)); err == nil {
			t.Errorf("%q passed for %q", slip[1], slip[0])
		}
	}
}
