find_package(hwy CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET GLOBAL clp)

# Header-only helpers that know nothing of planning. The client uses them too.
add_library(fairplan_base INTERFACE)
add_library(fairplan::base ALIAS fairplan_base)
set_target_properties(fairplan_base PROPERTIES EXPORT_NAME base)
fairplan_expose(fairplan_base INTERFACE core/base)
target_link_libraries(fairplan_base INTERFACE absl::status absl::statusor)

set(public_libraries fairplan::base absl::btree absl::flat_hash_map absl::flat_hash_set absl::strings)
set(private_libraries absl::int128 absl::str_format hwy::hwy PkgConfig::Clp Threads::Threads)

# core_layer(FOLDER [FOLDERS IT BUILDS ON...]). A layer's include path holds only its own folder
# and those beneath it in this list, so an include that points the wrong way does not compile.
function(core_layer folder)
  string(REPLACE / _ target fairplan_${folder})
  list(TRANSFORM ARGN REPLACE / _)
  list(TRANSFORM ARGN PREPEND fairplan_)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_library(${target} OBJECT ${sources})
  fairplan_configure(${target})
  # A layer's files share most of their headers, and compile twice as fast joined.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # In a source of that size GCC would stop inlining before it reaches the heap and the graph.
  target_compile_options(${target} PRIVATE
    $<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:--param=inline-unit-growth=200>)
  fairplan_expose(${target} PUBLIC core/${folder})
  target_link_libraries(${target} PUBLIC ${ARGN} ${public_libraries} PRIVATE ${private_libraries})
  set(objects ${objects} $<TARGET_OBJECTS:${target}> PARENT_SCOPE)
endfunction()

# Highway includes these files again for each instruction set.
set_source_files_properties(
  steiner/tree_dp/sweep_simd.cc steiner/bounds/flows/feasible_potentials.cc
  steiner/bounds/flows/flow_tables.cc steiner/bounds/flows/laplacian.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

core_layer(model)
core_layer(graph model)
core_layer(schedule model)
core_layer(steiner/problem graph)
core_layer(steiner/tree_dp steiner/problem)
core_layer(steiner/presolve steiner/problem)
core_layer(steiner/bounds steiner/presolve steiner/tree_dp)
core_layer(steiner/exact steiner/bounds)
core_layer(steiner/heuristics steiner/exact)
core_layer(steiner/repair steiner/heuristics)
core_layer(paper steiner/tree_dp)
core_layer(temporal/task steiner/problem schedule)
core_layer(temporal/start temporal/task)
core_layer(temporal/levels temporal/task steiner/heuristics)
core_layer(temporal/layers temporal/task)
core_layer(temporal/routing temporal/levels)
core_layer(temporal/hubs temporal/task)
core_layer(temporal/cover temporal/start temporal/layers temporal/routing temporal/hubs)
core_layer(temporal/survival temporal/cover)
core_layer(cycles temporal/task steiner/bounds)
core_layer(planner cycles temporal/survival paper steiner/exact steiner/repair)

# A search spends most of its time in these. Elsewhere -O3 would only slow the build.
foreach(target fairplan_steiner_bounds fairplan_steiner_heuristics fairplan_temporal_routing)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
endforeach()

# The layers as one library, which is what other parts link and what is installed.
fairplan_library(core PUBLIC ${public_libraries} PRIVATE ${private_libraries})
target_sources(fairplan_core PRIVATE ${objects})
set_target_properties(fairplan_core PROPERTIES LINKER_LANGUAGE CXX)
fairplan_expose(fairplan_core PUBLIC core)
