# On Debian: apt-get install g++ make pkg-config libgrpc++-dev libprotobuf-dev protobuf-compiler-grpc
PROTO := ../../proto
OUT ?= ../../artifacts/cpp
STUBS := $(addprefix $(OUT)/morsedaemon/v1/,$(addsuffix .pb.cc,mesh edit report document_service document_service.grpc))

$(OUT)/fin: fin.cpp $(wildcard $(PROTO)/morsedaemon/v1/*.proto)
	mkdir -p $(OUT)
	protoc -I $(PROTO) --cpp_out=$(OUT) --grpc_out=$(OUT) --plugin=protoc-gen-grpc=$$(command -v grpc_cpp_plugin) $(PROTO)/morsedaemon/v1/*.proto
	$(CXX) -std=c++17 -I $(OUT) fin.cpp $(STUBS) $$(pkg-config --cflags --libs grpc++ protobuf) -o $@
