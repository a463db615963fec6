# What `cmake --install` puts in place, and the Debian package that CPack makes of it.

include(CMakePackageConfigHelpers)

file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(cachecast_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_program};$ORIGIN")
install(TARGETS cachecast_cli)
install(TARGETS cachecast EXPORT cachecast
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} ${CMAKE_INSTALL_INCLUDEDIR}/cachecast)
if(TARGET cachecast_mpi)
  install(TARGETS cachecast_mpi LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(CODE "
  include(\"${PROJECT_SOURCE_DIR}/cmake/headers.cmake\")
  file(REMOVE_RECURSE \"${PROJECT_BINARY_DIR}/exported\")
  cachecast_export_headers(\"${PROJECT_SOURCE_DIR}\" \"${PROJECT_BINARY_DIR}/exported\")")
install(DIRECTORY ${PROJECT_BINARY_DIR}/exported/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/cachecast)
install(EXPORT cachecast NAMESPACE cachecast:: FILE cachecast-targets.cmake
        DESTINATION ${config_folder})
write_basic_package_version_file(cachecast-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/cachecast-config.cmake ${PROJECT_BINARY_DIR}/cachecast-config-version.cmake
        DESTINATION ${config_folder})

add_custom_command(OUTPUT cachecast.1 cachecast.bash DEPENDS cachecast_cli
  COMMAND cachecast_cli --man-page > cachecast.1
  COMMAND cachecast_cli --bash-completion > cachecast.bash)
add_custom_target(manual ALL DEPENDS cachecast.1 cachecast.bash)
install(FILES ${PROJECT_BINARY_DIR}/cachecast.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/cachecast.bash RENAME cachecast
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(DIRECTORY docs examples results TYPE DOC PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The cachecast maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_PACKAGE_DEPENDS libcurl4)  # Loaded on demand, so not found by itself.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, nodejs, python3, python3-numpy, libxgboost0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-pandas, librsvg2-bin")
include(CPack)
