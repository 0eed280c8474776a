// Opens a tetrahedron and streams one edit, with nothing but gRPC and the stubs generated from proto/.
#include <grpcpp/grpcpp.h>

#include <cstdint>
#include <iostream>

#include "morsedaemon/v1/document_service.grpc.pb.h"

namespace morse = morsedaemon::v1;

int main(int argc, char** argv) {
    auto daemon = morse::DocumentService::NewStub(grpc::CreateChannel(argc > 1 ? argv[1] : "127.0.0.1:50061", grpc::InsecureChannelCredentials()));

    const float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    const std::uint32_t corners[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2};
    morse::OpenRequest open;
    open.set_document("tetrahedron");
    open.set_replace_existing(true);
    open.mutable_chunk()->set_positions_f32(positions, sizeof positions);
    open.mutable_chunk()->set_corners(corners, sizeof corners);
    open.mutable_chunk()->set_face_size(3);

    grpc::ClientContext opening, editing;
    morse::OpenResponse opened;
    auto upload = daemon->Open(&opening, &opened);
    upload->Write(open);
    upload->WritesDone();
    if (const auto status = upload->Finish(); !status.ok() || opened.has_refusal()) {
        std::cerr << status.error_message() << opened.refusal().message() << '\n';
        return 1;
    }

    morse::EditRequest request;
    request.set_document("tetrahedron");
    auto& edit = *request.mutable_edit();
    edit.set_base_revision(opened.report().revision());
    edit.add_add_vertices()->set_id(9);
    auto& fin = *edit.add_add_faces();
    fin.set_id(7);
    for (const auto corner : {0, 1, 9}) fin.add_vertices(corner);

    morse::EditResponse answer;
    auto stream = daemon->Edit(&editing);
    stream->Write(request);
    stream->WritesDone();
    while (stream->Read(&answer))
        for (const auto& diagnostic : answer.report().diagnostics().appeared()) std::cout << diagnostic.code() << ": " << diagnostic.message() << '\n';
    const auto status = stream->Finish();
    std::cerr << status.error_message() << answer.refusal().message();
    return status.ok() && answer.has_report() ? 0 : 1;
}
