# `cmake --install`, the .deb of CPack, and the files of the Python wheel.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(tumble_command PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
set_property(TARGET tumble APPEND PROPERTY INSTALL_RPATH ${HDF5_RPATH})
install(TARGETS tumble EXPORT tumble INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS tumble_command)
if(TARGET tumble_mpi)
  install(TARGETS tumble_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(DIRECTORY include/tumble TYPE INCLUDE)
if(TUMBLE_CARRY)
  # auditwheel copies only what is linked, so an empty library links to what tumble loads on demand.
  file(CONFIGURE OUTPUT dense.c CONTENT "typedef int empty;\n")
  add_library(tumble_dense MODULE ${PROJECT_BINARY_DIR}/dense.c)
  target_link_libraries(tumble_dense PRIVATE -Wl,--no-as-needed ${BLAS_LINK_LIBRARIES})
  install(TARGETS tumble_dense DESTINATION ${CMAKE_INSTALL_LIBDIR})
  find_file(FONT DejaVuSans.ttf PATHS /usr/share/fonts/truetype/dejavu REQUIRED)
  install(FILES ${FONT} TYPE DATA)
endif()
if(SKBUILD)
  return()
endif()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/tumble)
install(EXPORT tumble NAMESPACE tumble:: FILE tumble-config.cmake DESTINATION ${package})
write_basic_package_version_file(tumble-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/tumble-config-version.cmake DESTINATION ${package})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/tumble.pc.in tumble.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/tumble.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT CMAKE_CROSSCOMPILING) # the man page comes from the command's own help
  add_custom_command(OUTPUT tumble.1
    COMMAND ${CMAKE_COMMAND} -DTUMBLE=$<TARGET_FILE:tumble_command> -P ${PROJECT_SOURCE_DIR}/cmake/manual.cmake
    DEPENDS tumble_command cmake/manual.cmake VERBATIM)
  add_custom_target(manual ALL DEPENDS tumble.1)
  install(FILES ${PROJECT_BINARY_DIR}/tumble.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The tumble project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# What is loaded or run only when it is used, which dpkg-shlibdeps cannot see.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0, liblapacke, fonts-dejavu-core, clang | g++, libc6-dev")
set(CPACK_STRIP_FILES ON)
include(CPack)
