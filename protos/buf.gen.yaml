# Stubs for Go, Java and C#, into gen/: run `buf generate` in this folder. Leave out the languages that you
# do not need, and set `go_package_prefix` to the place of the stubs in your own module.
version: v2
managed:
  # Names the packages here and not in the protos, where it would rename the classes of existing callers.
  enabled: true
  override:
    - file_option: go_package_prefix
      value: example.com/yours/gen/go
    - file_option: java_package
      value: fairrota.v1
plugins:
  - { local: protoc-gen-go, out: gen/go, opt: paths=source_relative }
  - { local: protoc-gen-go-grpc, out: gen/go, opt: paths=source_relative }
  - { protoc_builtin: java, out: gen/java }
  - { local: grpc_java_plugin, out: gen/java }
  - { protoc_builtin: csharp, out: gen/csharp }
  - { local: grpc_csharp_plugin, out: gen/csharp }
