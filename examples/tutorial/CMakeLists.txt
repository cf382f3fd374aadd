cmake_minimum_required(VERSION 3.22)
project(my_galaxy LANGUAGES CXX)
find_package(ismbox REQUIRED COMPONENTS driver)
ismbox_add_driver(my-galaxy GALAXY my_galaxy.cpp)
