// The entry of each program. The build names its namespace, so that programs can share a unit.

namespace seisfield::app::SEISFIELD_PROGRAM {
int run(int argc, char** argv);
}

int main(int argc, char** argv) { return seisfield::app::SEISFIELD_PROGRAM::run(argc, argv); }
