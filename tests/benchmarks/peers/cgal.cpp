// The CGAL peer: builds a Surface_mesh, then counts components, borders and pinched vertices.
//   cgal arrays FILE   reads FILE into arrays first, and times only the rest
//   cgal file FILE     reads FILE with CGAL's own readers; the caller times the whole process
//   cgal solid FILE    the same, and then searches for self-intersections and checks which way the mesh faces
// Prints: milliseconds, Euler characteristic, components, borders, pinched vertices, faces refused; and 1 for a solid.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/IO/polygon_soup_io.h>
#include <CGAL/Polygon_mesh_processing/border.h>
#include <CGAL/Polygon_mesh_processing/connected_components.h>
#include <CGAL/Polygon_mesh_processing/manifoldness.h>
#include <CGAL/Polygon_mesh_processing/orientation.h>
#include <CGAL/Polygon_mesh_processing/self_intersections.h>
#include <CGAL/Surface_mesh.h>

#include <chrono>
#include <iostream>

using Point = CGAL::Exact_predicates_inexact_constructions_kernel::Point_3;
using Mesh = CGAL::Surface_mesh<Point>;
namespace PMP = CGAL::Polygon_mesh_processing;

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    const bool arrays = std::string(argv[1]) == "arrays";
    std::vector<Point> points;
    std::vector<std::vector<std::size_t>> polygons;
    Mesh mesh;
    if (!(arrays ? CGAL::IO::read_polygon_soup(argv[2], points, polygons) : CGAL::IO::read_polygon_mesh(argv[2], mesh))) return 2;

    std::vector<Mesh::Vertex_index> corners;
    for (const auto& polygon : polygons)
        for (auto corner : polygon) corners.emplace_back(corner);

    const auto start = std::chrono::steady_clock::now();
    std::size_t refused = 0;
    if (arrays) {
        mesh.reserve(points.size(), corners.size() / 2, polygons.size());
        for (const auto& point : points) mesh.add_vertex(point);
        auto next = corners.begin();
        for (const auto& polygon : polygons) {
            refused += mesh.add_face(CGAL::make_range(next, next + polygon.size())) == Mesh::null_face();
            next += polygon.size();
        }
    }
    const auto components = PMP::connected_components(mesh, mesh.add_property_map<Mesh::Face_index, std::size_t>().first);
    std::vector<Mesh::Halfedge_index> borders, pinches;
    PMP::extract_boundary_cycles(mesh, std::back_inserter(borders));
    PMP::non_manifold_vertices(mesh, std::back_inserter(pinches));
    const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;

    const long euler = long(mesh.number_of_vertices()) - long(mesh.number_of_edges()) + long(mesh.number_of_faces());
    std::cout << taken.count() << ' ' << euler << ' ' << components << ' ' << borders.size() << ' ' << pinches.size() << ' ' << refused;
    if (std::string(argv[1]) == "solid") {
        std::vector<std::pair<Mesh::Face_index, Mesh::Face_index>> pairs;
        PMP::self_intersections(mesh, std::back_inserter(pairs));
        std::cout << ' ' << (pairs.empty() && borders.empty() && pinches.empty() && PMP::is_outward_oriented(mesh));
    }
    std::cout << '\n';
}
