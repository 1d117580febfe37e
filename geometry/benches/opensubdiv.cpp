// The same job as subdivision.rs, done by OpenSubdiv's uniform refiner in single precision.
// Run from the repository's root.
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

using namespace OpenSubdiv;

struct Point {
    float x, y, z;
    void Clear() { x = y = z = 0; }
    void AddWithWeight(const Point& other, float weight) {
        x += weight * other.x, y += weight * other.y, z += weight * other.z;
    }
};

int main(int count, char** arguments) {
    if (count != 3) return std::fputs("usage: opensubdiv loop|catmull-clark LEVELS\n", stderr), 2;
    const bool loop = std::string(arguments[1]) == "loop";
    const int levels = std::stoi(arguments[2]);
    std::vector<Point> points;
    std::vector<int> sizes, corners;
    std::ifstream cage(loop ? "geometry/benches/icosahedron.obj" : "geometry/benches/cube.obj");
    for (std::string line, key; std::getline(cage, line);) {
        std::istringstream words(line);
        words >> key;
        if (Point point; key == "v" && words >> point.x >> point.y >> point.z) points.push_back(point);
        if (key == "f") sizes.push_back(0);
        for (int index; key == "f" && words >> index; sizes.back()++) corners.push_back(index - 1);
    }

    const auto began = std::chrono::steady_clock::now();
    Far::TopologyDescriptor mesh;
    mesh.numVertices = points.size(), mesh.numFaces = sizes.size();
    mesh.numVertsPerFace = sizes.data(), mesh.vertIndicesPerFace = corners.data();
    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    Far::TopologyRefiner* refiner = Factory::Create(mesh, Factory::Options(loop ? Sdc::SCHEME_LOOP : Sdc::SCHEME_CATMARK));
    refiner->RefineUniform(Far::TopologyRefiner::UniformOptions(levels));
    for (int level = 1; level <= levels; level++) {
        std::vector<Point> finer(refiner->GetLevel(level).GetNumVertices());
        Far::PrimvarRefiner(*refiner).Interpolate(level, points, finer);
        points.swap(finer);
    }
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    std::printf("%.4f %d\n", spent.count(), refiner->GetLevel(levels).GetNumFaces());
}
